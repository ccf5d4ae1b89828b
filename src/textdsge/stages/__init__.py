"""Steps of the pipeline that serve any model: read files, call the library, write files."""
