"""Theory that several laws share."""
