"""One pure function to a clause, in N, mm and MPa unless a name says otherwise."""
