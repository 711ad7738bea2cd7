"""Models of the whole credit curve through time, which can value early exercise."""
