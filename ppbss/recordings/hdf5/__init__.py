"""HDF5 files, with their axes as h5py shows them."""
