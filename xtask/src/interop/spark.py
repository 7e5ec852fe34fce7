"""Reads SOURCE in splits of SPLIT_SIZE bytes, and writes each split's lines to a file in TARGET."""

import sys

from pyspark.sql import SparkSession

source, target, split_size = sys.argv[1:]
spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.files.maxPartitionBytes", split_size)
    .getOrCreate()
)
spark.read.text(source).write.text(target)
spark.stop()
