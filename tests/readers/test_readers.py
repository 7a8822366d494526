import csv
import datetime
import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from stochpension import InputError
from stochpension.errors import InputWarning
from stochpension.numerics.months import month_of
from stochpension.readers import sheets, workbooks
from stochpension.readers.by_age import read_cells
from stochpension.readers.describe import describe
from stochpension.readers.economy import read_scenarios, read_series
from stochpension.readers.mortality import read_mortality
from stochpension.readers.tidy import read_records
from stochpension.study import load_study
from stochpension.study.fields import Source
from stochpension.text.parsing import parse_month
from tests.helpers import answer, invoke, refusal

pytestmark = pytest.mark.filterwarnings("ignore::stochpension.errors.InputWarning")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=80)
FULL_WIDTH = str.maketrans("0123456789", "０１２３４５６７８９")
XTBML = (
    "<XTbML><Table><MetaData><AxisDef><AxisName>Age</AxisName></AxisDef><AxisDef><AxisName>Year</AxisName></AxisDef>"
    '</MetaData><Values><Axis t="60"><Axis><Y t="2000">0.2</Y><Y t="2001">0.1</Y></Axis></Axis>'
    "</Values></Table></XTbML>"
)
HMD = (
    "Utopia, Death rates (period 1x1), \tLast modified: 03 Feb 2025;  Methods Protocol: v6 (2017)\n\n"
    "Year  Age  Female  Male  Total\n1959-  109  0.1  0.1  0.1\n1959+  109  0.2  0.3  0.25\n1959+  110+  0.4  .  0.4\n"
)
BUREAU = (
    "表1 分年龄、性别的死亡人口\n单位：万人、‰\n年龄,平均人口,,死亡率,\n,男,女,男,女\n总计,15,15,2,1\n"
    "0-4岁,10,10,2,1\n" + "".join(f"{age},2,2,2,1\n" for age in range(5)) + "5岁及以上,5,5,2,1\n注：这是抽样数据。\n"
)


def written(folder, content, name="t.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def workbook(path, **tables):
    book = openpyxl.Workbook()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.mark.parametrize("ages", [[*range(100), "100+"], [0, "1-4", "5-9", "10岁及以上"], [0, 1, 5, 10, 15, 20]])
def test_a_constant_rate_gives_an_expectancy_of_ten(tmp_path, ages):
    rows = answer("lifetable", written(tmp_path, "age,mx\n" + "".join(f"{age},0.1\n" for age in ages)))["rows"]
    assert_allclose([row["ex"] for row in rows], 10)
    assert [row["age"] for row in rows] == list(range(len(rows)))


def test_rows_sorted_as_text_or_shuffled_change_nothing(tmp_path):
    rows = [[str(age), 1e-4 * 1.08**age] for age in range(101)]
    expected = read_mortality([workbook(tmp_path / "a.xlsx", a=[["age", "qx"], *rows])]).population()
    for order in (sorted(rows), [rows[i] for i in np.random.default_rng(1).permutation(101)]):
        found = read_mortality([workbook(tmp_path / "b.xlsx", a=[["age", "qx"], *order])]).population()
        assert found.rates.tolist() == expected.rates.tolist() and found.ages.tolist() == list(range(101))


@seeded
@given(
    counts=st.lists(st.integers(1, 10**8), min_size=12, max_size=12),
    layout=st.sampled_from(["long", "sexes", "years", "ages"]),
    marks=st.sampled_from([",.,", ",. ", ";,.", ";, ", ";.,", "\t.,", "\t,."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "gb18030", "utf-16", "utf-16-le"]),
    flags=st.tuples(*[st.booleans()] * 4),
)
def test_tables_round_trip_through_their_spellings(folder, counts, layout, marks, encoding, flags):
    chinese, wide_digits, titled, upper = flags
    people = np.array(counts).reshape(2, 2, 3) + 0.25
    sexes, years, ages = ("男", "女") if chinese else ("male", "female"), (2019, 2020), (60, 61, "62+")
    sex, year, age, name = ("性别", "年份", "年龄", "人口") if chinese else ("sex", "year", "age", "population")

    def cell(*index):
        text = f"{people[index]:,.2f}".translate(str.maketrans(".,", marks[1:]))
        return text.translate(FULL_WIDTH) if wide_digits else text

    axes, across = [(sex, sexes), (year, years), (age, ages)], {"sexes": 0, "years": 1, "ages": 2}.get(layout)
    down = [axis for axis in range(3) if axis != across]
    rows = [[*(axes[axis][0] for axis in down), *([name] if across is None else axes[across][1])]]
    for index in np.ndindex(*(people.shape[axis] for axis in down)):
        cells = [index] if across is None else [np.insert(index, across, i) for i in range(people.shape[across])]
        rows.append([*(axes[axis][1][i] for axis, i in zip(down, index, strict=True)), *(cell(*at) for at in cells)])
    text = io.StringIO()
    csv.writer(text, delimiter=marks[0]).writerows([["Table 1"], [], *rows, [], ["Note: made up"]] if titled else rows)
    path = written(folder, (text.getvalue().upper() if upper else text.getvalue()).encode(encoding))

    table = read_cells(Source(path=path, measure="population")).sort_values(["sex", "year", "age"])
    assert table.exposure.tolist() == people[::-1].ravel().tolist()


@settings(seeded, max_examples=250)
@given(
    text=st.sampled_from(
        [
            BUREAU,
            HMD,
            XTBML,
            "year,return\n2020,3%\n2021,0.1\n",
            "scenario,year,return\n1,2026,0\n",
            "age,qx\n0,0.1\n1,1",
        ]
    ),
    edits=st.lists(
        st.tuples(
            st.integers(0, 300),
            st.integers(0, 12),
            st.sampled_from([*',;\t\n"<%+-.²\0', "", "1e999", "age", "year", "sex", "2020", "总计", "5-9", "qx", ",,"]),
        ),
        max_size=4,
    ),
)
def test_malformed_input_is_only_ever_an_input_error(folder, text, edits):
    for at, length, piece in edits:
        at %= len(text) + 1
        text = text[:at] + piece + text[at + length :]
    path = written(folder, text)
    for read in (lambda: describe(Source.of(path)), lambda: read_mortality([path]), lambda: read_records(path, {})):
        with suppress(InputError):
            read()


def test_a_bureau_table_takes_its_units_from_the_file(tmp_path):
    data = read_mortality([written(tmp_path, BUREAU)]).population("male")
    assert (data.exposure.sum(), data.deaths.sum()) == (150_000, 300)
    with pytest.warns(InputWarning, match="line 5 gives a total exposure of 950,000"):
        read_mortality([written(tmp_path, BUREAU.replace("总计,15", "总计,95"))])


def test_a_sheet_for_each_year_with_age_groups_turned_into_dates(tmp_path):
    rows = [["年龄", "人口", "死亡人数"], ["0-4", 500, 5], [datetime.date(2023, 5, 9), 500, 10], [45213, 500, 20]]
    path = workbook(tmp_path / "y.xlsx", **{"2020年": rows, "2021年": rows})
    data = read_mortality([Source(path=path, year_offset=-1)]).population()
    assert data.years.tolist() == [2019, 2020]
    assert_allclose(data.rates[:, 0], np.repeat([0.01, 0.02, 0.04], 5))


def test_hmd_marks_and_xtbml_by_age_and_year(tmp_path):
    assert_allclose(read_mortality([written(tmp_path, HMD)]).population("male").rates, [[0.3], [np.nan]])
    assert read_mortality([written(tmp_path, XTBML)]).rows.to_numpy().tolist() == [[2000, 60, 0.2], [2001, 60, 0.1]]


def test_the_drift_of_five_year_periods_is_per_calendar_year(tmp_path):
    rows = [
        f"{year}-{year + 5},{age},{0.01 * 1.1 ** (age - 60) * np.exp(-0.02 * (year - 1980))}\n"
        for year in range(1980, 2020, 5)
        for age in range(60, 70)
    ]
    fit = answer("fit", written(tmp_path, "period,age,mx\n" + "".join(rows)), "--years", "1980-2020")
    assert_allclose(fit["drift"] * np.array(fit["bx"]), -0.02, rtol=1e-5)


@pytest.mark.parametrize(
    ("text", "named", "option"),
    [
        ("0,0.1\n1,0.2\n", "line 1", ["--columns", "age,qx"]),
        ("年龄,死亡率\n0,0.5\n1,0.8\n", "line 2, column '死亡率'", ["--unit", "‰"]),
        ("age,qx\n0,0.5\n1,80\n", "line 3, column 'qx'", ["--unit", "permille"]),
        ("age,rate(%)\n0,1\n1,2\n", "rate or a probability", ["--measure", "qx"]),
        ("age,male\n0,0.1\n1,0.2\n", "column 'male'", ["--measure", "mx"]),
        ("age;deaths;exposure\n0;5;1.234\n", "line 2, column 'exposure'", ["--decimal", "comma"]),
        ("plan,age,qx\nA,0,0.1\nB,0,0.2\nA,1,0.1\nB,1,0.2\n", "A, B", ["--select", "plan=b"]),
    ],
)
def test_what_is_ambiguous_is_refused_until_an_option_settles_it(tmp_path, text, named, option):
    message = refusal("lifetable", written(tmp_path, text))
    assert "t.csv" in message and named in message and option[0] in message
    assert answer("lifetable", tmp_path / "t.csv", *option)["rows"]


def test_records_keep_text_and_normalise_numbers(tmp_path):
    text = "名单\n\nID;出生年月;余额(万元);Wage;rate\n007;1975.10;1,15;8.000,50;8%\n008;27395;;\n李四\n注：截至年底\n"
    records = read_records(written(tmp_path, text), {"出生年月": "born", "余额": "balance"})
    assert records.rows[0] == (4, {"id": "007", "born": "1975.10", "balance": "11500", "wage": "8000.50", "rate": "8%"})
    assert (records.rows[1][1]["born"], [number for number, _ in records.rows]) == ("1975-01-01", [4, 5, 6])


@pytest.mark.parametrize(
    "text",
    [
        "年份;收益率(%)\n2020年;2,5\n2021年;0,5\n",
        "单位：%\n指标,2020年,2021年\n投资收益率,2.5,0.5\n注：税前\n",
        "Year\tReturn\n2021\t0.5%\n2020\t2.5%\n",
    ],
)
def test_series_as_they_are_published(tmp_path, text):
    assert read_series(written(tmp_path, text)) == {"return": {2020: 0.025, 2021: 0.005}}


def test_scenarios_from_a_spreadsheet(tmp_path):
    path = written(tmp_path, "情景;年份;收益率\nA;2026;3%\nB;2026;-0,01\n".encode("gbk"))
    assert read_scenarios(path, 2026)["return"].tolist() == [[0.03, -0.01]]


@pytest.mark.parametrize("text", ["1975-01", "1975/1", "197501", "１９７５年１月", "Jan 1975", "1975-01-31 00:00:00"])
def test_months(text):
    assert parse_month(text) == month_of(1975)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16"])
def test_a_study_as_notepad_saves_it(tmp_path, encoding):
    text = '[[members]]\r\nname\xa0=\u3000"张三"\r\ncategory = "male"\r\nborn = "2003年12月"\r\nwage = 8000\r\n'
    (member,) = load_study(written(tmp_path, text.encode(encoding), "s.toml")).members
    assert (member.name, member.born) == ("张三", "2003-12")


def test_check_knows_each_kind_of_file(tmp_path):
    texts = {
        "mortality": BUREAU,
        "economic series": "year,return\n2020,0.1\n",
        "scenarios": "scenario,year,return\n1,2026,0.1\n",
        "members": "类别,出生年月,月工资\n男,1975-01,8000\n",
    }
    for kind, text in texts.items():
        assert answer("check", written(tmp_path, text))["files"][0]["kind"] == kind
        assert kind in invoke("check", tmp_path / "t.csv").stdout
    assert answer("check", written(tmp_path, "", "s.toml"))["files"][0]["valid"]


@pytest.mark.parametrize("name", ["Deaths_1x1.txt", "t.csv", "t.xls"])
def test_a_web_page_is_refused_by_name(tmp_path, name):
    message = refusal("lifetable", written(tmp_path, "\n<!DOCTYPE html>\n<html><body>Log in</body></html>", name))
    assert name in message and "web page" in message


def test_entities_are_not_expanded(tmp_path):
    entity = '<!DOCTYPE a [<!ENTITY q "0.1">]>'
    assert "entities" in refusal("check", written(tmp_path, entity + XTBML.replace("0.2", "&q;")))
    with zipfile.ZipFile(tmp_path / "e.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", entity)
    assert "entities" in refusal("check", tmp_path / "e.xlsx")


def test_limits(tmp_path, monkeypatch):
    assert "not a file" in refusal("check", tmp_path)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    assert "20,000,000 cells" in refusal("lifetable", tmp_path / "far.xlsx")
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 1000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", "0" * 54_321)
    understated = packed.getvalue().replace((54_321).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    for raw in (packed.getvalue(), understated):
        assert "unpacked" in refusal("lifetable", written(tmp_path, raw))
    monkeypatch.setattr(sheets, "MOST_ROWS", 5)
    assert "more lines" in refusal("lifetable", written(tmp_path, BUREAU))
    monkeypatch.setattr(sheets, "LARGEST_TABLE", 5)
    assert "larger than" in refusal("lifetable", tmp_path / "t.csv")


def test_damaged_workbooks(tmp_path):
    whole = workbook(tmp_path / "w.xlsx", a=[["age", "qx"], [0, 0.1]]).read_bytes()
    for raw in (whole[:900], whole[:200] + bytes(50) + whole[250:], b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)):
        assert "damaged" in refusal("lifetable", written(tmp_path, raw, "w.xlsx"))


@pytest.mark.parametrize(
    "text",
    [
        "死亡概率表(1%人口抽样调查)\n单位：万科公司\nage,qx\n0,0.1\n1,0.2\n",
        "age,n,mx,qx,q1\n0,100,,0.1,3\n1,90,,0.2,4\n",
        "age,qx\n-,-\n0,10%\n1,200‰\n",
        "age,qx\n0.0e+00,1.0e-01\n1.0E+00,2.0e-01\n",
    ],
)
def test_what_only_looks_like_a_unit_or_a_measure_changes_nothing(tmp_path, text):
    assert_allclose(-np.expm1(-read_mortality([written(tmp_path, text)]).population().rates), [[0.1], [0.2]])
