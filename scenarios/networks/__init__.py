"""Transportation networks: describing, generating, recognising and explaining them."""
