"""The Prefect flows, which give the order of the stages, and the server and deployments that run them."""
