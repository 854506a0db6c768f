"""The media type of each format."""

JSON = "application/json"
PROBLEM = "application/problem+json"
STREAM_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "ndjson": "application/x-ndjson",
    "npy": "application/x-npy",
    "parquet": "application/vnd.apache.parquet",
    "arrow": "application/vnd.apache.arrow.file",
    "arrows": "application/vnd.apache.arrow.stream",
}
ARROW_ENDINGS = {
    "parquet": b"PAR1",
    "arrow": b"ARROW1",
    "arrows": b"\xff\xff\xff\xff\0\0\0\0",
}  # of a whole file
IMAGE_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}
MEDIA_TYPES = {"json": JSON} | STREAM_TYPES | IMAGE_TYPES
# A client that sends this is told in a last line why an NPY stream broke, as for the other formats.
EXPLAIN_HEADER = "x-variates-explain"
