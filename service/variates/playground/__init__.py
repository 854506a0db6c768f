"""The page, in `static`, and what it draws from. Those answers are no part of the contract."""
