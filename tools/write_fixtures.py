"""Store a release's pickles and results in tests/fixtures, for later versions to be held to.

Run it once, with the built release first on the path:

    PYTHONPATH=folder/of/the/release python -m tools.write_fixtures

The cases are in tests/released.py. A file that exists is left as it is.
"""

import gzip
import io
import json
import pickle
import zipfile

import tonewright as tw
from tests import released

RELEASE = ".".join(tw.__version__.split(".")[:2])


def as_json(results):
    packed = {
        case: {name: released.packed(array) for name, array in arrays.items()}
        for case, arrays in results.items()
    }
    return json.dumps(packed, separators=(",", ":")).encode()


def pickles():
    members, results = {}, {}
    for name, (make, use) in released.pickle_cases(RELEASE).items():
        members[f"{name}.pickle"] = data = pickle.dumps(make())
        results[name] = use(pickle.loads(data))
    members["results.json"] = as_json(results)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as file:
        for name, data in members.items():
            file.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
    return buffer.getvalue()


def table():
    return gzip.compress(as_json({name: call() for name, call in released.TABLE.items()}), mtime=0)


def main():
    files = {released.bundle_path(RELEASE): pickles}
    # 0.1 lacks many of the table's methods, and 0.2 corrected others.
    if RELEASE != "0.1":
        files[released.table_path(RELEASE)] = table
    for path, contents in files.items():
        if path.exists():
            print(f"{path.name} is there already")
        else:
            print(f"{path.name}: {path.write_bytes(contents())} bytes")


if __name__ == "__main__":
    main()
