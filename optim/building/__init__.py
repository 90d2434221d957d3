"""The constraints of a case's [build] table: what each means, for the check and for the search."""
