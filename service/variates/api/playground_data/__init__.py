"""What the playground draws from. These answers follow the page, and are no part of the contract."""
