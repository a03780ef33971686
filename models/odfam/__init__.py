"""Origin-destination fleet assignment (ODFAM; thesis chapter 5): Benders decomposition, with FAM as the master."""
