"""Public test data that is kept beside the repository, and never in it.

It comes from open-contracting/ocds-merge (`ocds-merge-cases`), open-contracting/standard
(`ocds-schemas`), open-contracting/sample-data (`publishers`) and Ed-Fi-Alliance-OSS/MetaEd-js
(`metaed-finance`). docs/reference/performance.md credits the labelled sets in `matching`.
"""

from pathlib import Path

import pytest

OUTSIDE_DATA = Path(__file__).parents[2] / "shared" / "data"

needs_outside_data = pytest.mark.skipif(
    not OUTSIDE_DATA.is_dir(), reason="the public test data is not in ../shared/data"
)
