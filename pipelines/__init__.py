"""The named pipelines: each file is the wiring of one algorithm's stages."""
