"""Reading a survey of piles as surveyors write it. What is in doubt is refused, never guessed."""
