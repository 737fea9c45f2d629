"""The local web page. Requests come in here; all the mathematics is done by worker processes."""
