"""The rules and descents of Ribas, Companys and Mateo (2009) for parallel machines."""
