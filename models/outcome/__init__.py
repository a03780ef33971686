"""What a plan earns and uses."""
