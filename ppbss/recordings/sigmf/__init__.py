"""SigMF recordings, collections and archives, with the spatial extension."""
