"""A whole class: from a course site's export and roster to the marks that it takes back."""
