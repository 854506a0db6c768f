"""Reading draws from files as students save them. Nothing is dropped or guessed in silence."""
