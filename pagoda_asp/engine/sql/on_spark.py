"""Spark. Each table is written as Parquet, so a lost executor loses nothing that cannot be computed again."""

import contextlib
import itertools
import os
import pickle
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

import pyarrow as pa
import pyspark
import sqlglot
from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession
from pyspark.sql.pandas.types import from_arrow_schema

from ...model.errors import InputError, LimitError
from .database import Batches, Database, Row, T

warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")  # we only pass it Arrow data

_BATCH = 10_000
_OLDEST_JAVA = 17
_LOCAL_PARTITIONS = 8
_NOTHING_IGNORED = {"spark.sql.files.ignoreMissingFiles": "false", "spark.sql.files.ignoreCorruptFiles": "false"}
"""Or else a lost file would silently be a loss of facts."""


class Spark(Database):
    """`spark` is the user's session, which stays open, or the URL of a master."""

    def __init__(self, spark: Any, memory: int | None, scratch: str | None) -> None:
        super().__init__()
        self._owns_spark = isinstance(spark, str) and SparkSession.getActiveSession() is None
        is_local = (spark if isinstance(spark, str) else spark.sparkContext.master).startswith("local")
        scratch = scratch or (tempfile.gettempdir() if is_local else None)
        if scratch is None:
            raise InputError("a cluster needs a folder that all its machines share. Name one with --scratch.")
        self._spark = (started(spark, memory) if isinstance(spark, str) else spark).newSession()
        self._group = f"pagoda-{secrets.token_hex(8)}"
        self._folder = f"{scratch if '://' in scratch else Path(scratch).absolute().as_uri()}/{self._group}"
        settings = _NOTHING_IGNORED | ({"spark.sql.shuffle.partitions": str(_LOCAL_PARTITIONS)} if is_local else {})
        for name, value in settings.items():
            self._spark.conf.set(name, value)
        try:
            self._run(self._check_scratch)
        except BaseException as error:
            self.close()
            if isinstance(error, LimitError):
                raise InputError(f"{scratch}: the driver and the executors must share this folder: {error}.") from None
            raise

    def _check_scratch(self) -> None:
        """What executors wrote to their own disks would be missed without any error."""
        path = self._path("probe")
        stream = self._file_system().create(path)
        stream.writeBytes("shared")
        stream.close()
        self._session().read.text(path.toString()).collect()

    def _path(self, name: str = "") -> Any:
        return self._spark._jvm.org.apache.hadoop.fs.Path(f"{self._folder}/{name}")

    def _file_system(self) -> Any:
        return self._path().getFileSystem(self._spark._jsc.hadoopConfiguration())

    def _session(self) -> Any:
        """The session, with this thread's jobs marked as ours."""
        self._spark.sparkContext.setJobGroup(self._group, "pagoda-asp", interruptOnCancel=True)
        return self._spark

    def _in_dialect(self, select: str) -> str:
        return sqlglot.transpile(select, read="duckdb", write="spark")[0]

    def _errors(self) -> tuple[type[Exception], ...]:
        return (Py4JError, PySparkException)

    def _described(self, error: Exception) -> str:
        lines = [line.strip(" :") for line in str(error).splitlines() if not line.startswith("An error occurred")]
        return f"Spark failed ({next(filter(None, lines), type(error).__name__)[:300]})"

    def _keep(self, name: str, frame: Any) -> None:
        frame.write.parquet(f"{self._folder}/{name}")
        self._spark.read.schema(frame.schema).parquet(f"{self._folder}/{name}").createOrReplaceTempView(name)

    def _create(self, name: str, select: str) -> None:
        self._keep(name, self._session().sql(select))

    def _drop(self, name: str) -> None:
        self._spark.catalog.dropTempView(name)
        self._file_system().delete(self._path(name), True)

    def _collect(self, select: str) -> list[Row]:
        return list(map(tuple, self._session().sql(select).collect()))

    def _batches(self, select: str) -> Iterator[list[Row]]:
        rows = self._session().sql(select).toLocalIterator()
        return iter(lambda: list(map(tuple, itertools.islice(rows, _BATCH))), [])

    def _upload(self, name: str, rows: pa.Table) -> None:
        self._session().createDataFrame(rows).createOrReplaceTempView(name)

    def _spread(self, name: str, tasks: Sequence[T], work: Callable[[T], Batches], schema: pa.Schema) -> None:
        def run(batches: Batches) -> Batches:
            for batch in batches:
                for task in batch.column(0).to_pylist():
                    yield from work(pickle.loads(task))

        def start() -> None:
            spark = self._session()
            count = max(1, min(len(tasks), 4 * spark.sparkContext.defaultParallelism))
            listed = spark.createDataFrame(pa.table({"task": pa.array(map(pickle.dumps, tasks), pa.binary())}))
            self._keep(name, listed.repartition(count).mapInArrow(run, from_arrow_schema(schema)))

        self._run(start)

    def _map(self, name: str, select: str, work: Callable[[Batches], Batches], schema: pa.Schema) -> None:
        self._keep(name, self._session().sql(select).mapInArrow(work, from_arrow_schema(schema)))

    def _interrupt(self) -> None:
        with contextlib.suppress(Py4JError, OSError):
            self._spark.sparkContext.cancelJobGroup(self._group)

    def _close(self) -> None:
        with contextlib.suppress(Py4JError, PySparkException, OSError, AttributeError):  # the session may have ended
            files, folder = self._file_system(), self._path()
            if self._owns_spark:
                self._spark.stop()  # first, so that no task that is being stopped writes any more
            files.delete(folder, True)
        if self._folder.startswith("file:"):
            shutil.rmtree(url2pathname(urlparse(self._folder).path), ignore_errors=True)


def started(master: str, memory: int | None) -> Any:
    _check_java()
    home = Path(pyspark.__file__).parent
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    if master.startswith("local-cluster"):  # its workers look for these
        os.environ.setdefault("SPARK_HOME", str(home))
        os.environ.setdefault("SPARK_SCALA_VERSION", "2.13")
    settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.log.level": "OFF"}
    if master.startswith("local"):
        settings |= {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    if memory:
        runs_tasks_itself = re.fullmatch(r"local(\[.*])?", master)
        settings[f"spark.{'driver' if runs_tasks_itself else 'executor'}.memory"] = f"{memory // 2**20}m"
    try:
        return SparkSession.Builder().master(master).appName("pagoda-asp").config(map=dict(settings)).getOrCreate()
    except (Py4JError, PySparkException) as error:
        cause = next((line for line in str(error).splitlines() if "Exception" in line), str(error)).strip(" :")
        raise InputError(f"Spark did not start on {master} ({cause[:300]}). Check --spark-master.") from None


def _check_java() -> None:
    java = Path(os.environ["JAVA_HOME"], "bin", "java") if os.environ.get("JAVA_HOME") else "java"
    try:
        said = subprocess.run([java, "-version"], capture_output=True, text=True, check=False).stderr
    except OSError:
        said = ""
    found = re.search(r'version "(\d+)', said)
    if not found or int(found[1]) < _OLDEST_JAVA:
        raise InputError(
            f"Spark needs Java {_OLDEST_JAVA} or later. Install it, as with `apt install openjdk-17-jre-headless`, "
            "or set JAVA_HOME."
        )
