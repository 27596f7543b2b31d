"""A plane frame of fibre sections and hinges, pushed or shaken. Units are N, mm and s."""
