"""What `seismic` writes and prints."""
