"""Laws from data: maximum likelihood, with a test that allows for it."""
