"""The mathematics. No Prefect, no files."""
