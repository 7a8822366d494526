import pytest

from stochpension import InputWarning
from stochpension.readers.members import read_membership


def test_a_rosters_row_counter_gives_no_warning_but_another_unused_column_does(tmp_path):
    (tmp_path / "m.csv").write_text("序号,部门,类别,出生年月\n1,财务,男,1980-05\n", encoding="utf-8")
    with pytest.warns(InputWarning, match="not used: 部门\\."):
        assert read_membership(tmp_path / "m.csv").ignored == ("序号", "部门")
