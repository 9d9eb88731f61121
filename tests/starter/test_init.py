import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from support import ROOT, assert_mentions, cli, logbook, simple_sets, write

import logbook_cpue as lc
from logbook_cpue.starter import presets


def started(folder, files, *options, **answers):
    """Run init, fill in what it asks for and nothing else, and return the project file's text before that."""
    finished = cli("init", *files, "--out", folder / "project.toml", *options)
    assert finished.status == 0, finished.err
    text = (folder / "project.toml").read_text("utf-8")
    assert sorted(re.findall(r'^"?(\w+)"? = \[?"FILL IN"', text, re.M)) == sorted(answers)
    filled = re.sub(
        r'^"?(\w+)"? = \[?"FILL IN"\]?', lambda match: f'{match[1]} = "{answers[match[1]]}"', text, flags=re.M
    )
    (folder / "project.toml").write_text(filled, "utf-8")
    return text


def index_in(folder, name="target"):
    return lc.load_project(folder / "project.toml").run(name)[name].index


@pytest.mark.parametrize("written", [{}, *({"sep": sep, "quoting": 2, "index_label": False} for sep in " \t")])
def test_the_header_is_found_above_the_row_numbers_that_r_writes(tmp_path, written):
    sets = simple_sets().drop(columns="set").assign(area=lambda frame: "Bay, " + frame["area"])
    write(tmp_path, {"sets.txt": sets.rename(index=lambda row: str(row + 1)).to_csv(**written)})
    started(tmp_path, [tmp_path / "sets.txt"], effort="effort", target="catch")
    nominal = (sets["catch"] / sets["effort"]).groupby(sets["year"]).mean()
    np.testing.assert_allclose(index_in(tmp_path)["nominal"], nominal)


def test_two_tables_an_observer_table_and_a_lookup(tmp_path):
    tables = {name: table for name, table in logbook().items() if name.endswith(".csv")}
    tables["observer.csv"] = tables["observer.csv"].drop(columns="trip")
    tables["vessels.csv"] = tables["trips.csv"][["vessel"]].drop_duplicates().assign(feet=40)
    write(tmp_path / "my data", tables)
    text = started(
        tmp_path,
        [tmp_path / "my data" / name for name in tables],
        effort="net_length * hours",
        target="Shark, blacknose",
    )
    source = tomllib.loads(text)["source"]["data"]
    guesses = {
        "kind": "logbook",
        "records": "my data/trips.csv",
        "catch": "my data/landings.csv",
        "key": "trip",
        "species": "species",
    }
    assert source.items() >= (guesses | {"amount": "pounds", "date": "landed", "vessel": "vessel"}).items()
    assert source["lookups"] == [{"path": "my data/vessels.csv", "key": "vessel"}]
    assert_mentions(text, '"hours"', '"Shark, blacknose"', "observer.csv looks like an observer table")
    assert index_in(tmp_path)["index"].count() == 10


def test_one_long_file_with_ambiguous_dates_and_a_sentinel(tmp_path):
    tables = logbook()
    long = (
        tables["trips.csv"]
        .merge(tables["landings.csv"])
        .assign(landed=lambda frame: "03/" + frame["landed"].str[5:7] + "/" + frame["landed"].str[:4])
    )
    long.loc[5, "pounds"] = -9
    write(tmp_path, {"a.csv": long[:2000], "b.csv": long[2000:]})
    started(tmp_path, [tmp_path / "a.csv", tmp_path / "b.csv"], effort="hours", target="Cobia", date_format="%d/%m/%Y")
    assert index_in(tmp_path)["n"].sum() == long.dropna(subset="hours")["trip"].nunique() - (
        long.loc[5, "species"] == "Cobia"
    )


def test_a_wide_workbook(tmp_path):
    simple_sets().rename(columns={"catch": 'Bull "shark"'}).to_excel(tmp_path / "sets.xlsx", index=False)
    text = started(tmp_path, [tmp_path / "sets.xlsx"], effort="effort", target='Bull \\"shark\\"')
    assert tomllib.loads(text)["index"]["target"]["factors"] == ["area"]
    assert index_in(tmp_path)["n"].tolist() == [60] * 4


def test_init_never_overwrites(tmp_path):
    write(tmp_path, {"sets.csv": simple_sets(), "project.toml": "mine"})
    assert cli("init", tmp_path / "sets.csv", "--out", tmp_path / "project.toml").status == 2
    assert (tmp_path / "project.toml").read_text() == "mine"


DATA = ROOT.parent / "shared/data"


@pytest.mark.skipif(not DATA.exists(), reason="the real data sets are not distributed with the project")
@pytest.mark.parametrize(
    ("folder", "effort", "target"),
    [
        ("kenya-traps", "TrapsFished", "Siganus sutor"),
        ("iphc", "hooks_observed", "blue shark"),
        ("nwfsc", "Area_swept_ha", "Pacific spiny dogfish"),
        ("pcod", "1", "cpue"),
        ("gillnet-logbook", "FISHED", "SHARK, BLACKNOSE"),
    ],
)
def test_real_data(tmp_path, folder, effort, target):
    assert_mentions(
        started(tmp_path, sorted((DATA / folder).glob("*.csv*")), effort=effort, target=target),
        f'"{effort}"',
        f'"{target}"',
    )
    assert index_in(tmp_path)["index"].count() >= 8


def survey_tables(species, years, seed):
    """Simulated sets and sharks with the columns that the survey presets name. Abundance doubles halfway."""
    generator, n = np.random.default_rng(seed), 200 * len(years)
    year = np.repeat(years, 200)
    sets = pd.DataFrame(
        {
            "set_id": np.arange(n),
            "date": [f"{y}-{month:02}-15" for y, month in zip(year, generator.integers(4, 12, n), strict=True)],
            "set_time": [f"{hour:02}30" for hour in generator.integers(0, 24, n)],
            **{
                name: generator.choice(values, n)
                for name, values in {
                    "hooks": [40, 60],
                    "soak_hours": [0.5, 1],
                    "net_length_m": [50, 230],
                    "area": ["a", "b"],
                    "station": ["E-W", "N-S"],
                    "set_number": [1, 2, 3],
                }.items()
            },
            **{
                name: generator.uniform(*span, n).round(1)
                for name, span in {"depth_m": (2, 30), "salinity": (20, 38), "temperature": (15, 32)}.items()
            },
        }
    )
    mean = np.where(year > np.median(years), 2.4, 1.2) * np.where(sets["area"] == "a", 1.3, 0.7)
    sharks = pd.concat(
        pd.DataFrame({"set_id": sets["set_id"].repeat(generator.poisson(mean)), "species": name}) for name in species
    )
    size = len(sharks)
    stage = generator.choice(["neonate", "young-of-the-year", "juvenile", "adult"], size)
    return sets, sharks.assign(
        fork_length=generator.integers(30, 80, size), sex=generator.choice(["F", "M"], size), life_stage=stage
    )


def gillnet_tables():
    tables = logbook(trips=4000)
    columns = {
        "trip": "SCHEDULE",
        "species": "COMMON_NAME",
        "pounds": "TOTLBS",
        "vessel": "VESSEL_ID",
        "hours": "FISHED",
        "days_away": "AWAY",
    }
    names = {
        "Shark, unclassified": "shark, unc",
        "Shark, sharpnose": "shark, atlantic sharpnose",
        "Cobia": "shark, finetooth",
        "Little tunny": "shark, bonnethead",
    }
    book = (
        tables["trips.csv"]
        .merge(tables["landings.csv"])
        .replace({"species": names, "gear": {"gillnet": "GN"}})
        .rename(columns=columns)
    )
    book = book.assign(permit=book["permit"].str[0], VESSEL_LENGTH=book["VESSEL_ID"].str[1:].astype(int) // 2 + 10)
    return {"logbook.csv": book, "observer.csv": tables["observer.csv"].replace({"species": names})}


@pytest.mark.parametrize("name", presets.paths())
def test_every_preset_runs_on_simulated_data_of_its_shape(tmp_path, name):
    text = started(tmp_path, [], "--preset", name)
    settings = tomllib.loads(text)
    assert "NOT STATED" in text
    species = {
        each for members in settings["group"].values() for each in members if " " in each or each == "bonnethead"
    }
    for seed, source in enumerate(each for each in settings["source"].values() if "catch" in each):
        tables = survey_tables(
            sorted(species), range(2003, 2011) if name == "scdnr-red-drum" else range(2007, 2011), seed
        )
        write(tmp_path, dict(zip((source["records"], source["catch"]), tables, strict=True)))
    if "logbook" in name:
        write(tmp_path, gillnet_tables())
    results = lc.load_project(tmp_path / "project.toml").run()
    assert list(results) == list(settings["index"])
    for result in results.values():
        index = result.index["relative_index"]
        assert index.notna().all()
        if name not in ("scdnr-red-drum", "coastal-logbook-gillnet"):
            assert 1.3 < index[2:].mean() / index[:2].mean() < 2.8


def test_a_preset_is_fitted_to_the_users_columns(tmp_path):
    sets, sharks = survey_tables(["Atlantic sharpnose shark"], range(2007, 2011), 1)
    write(
        tmp_path,
        {
            "tows.csv": sets.rename(columns={"depth_m": "Depth", "hooks": "gangions"}),
            "fish.csv": sharks[["set_id", "species", "fork_length"]].rename(columns={"fork_length": "FL"}),
        },
    )
    text = started(
        tmp_path,
        [tmp_path / "tows.csv", tmp_path / "fish.csv"],
        "--preset",
        "gadnr-red-drum",
        hooks="gangions",
        where="FL >= 43",
        amount="1",
    )
    assert '"depth_m" = "Depth"' in text
    assert index_in(tmp_path, "sharpnose_age1plus")["n"].tolist() == [200] * 4


@pytest.mark.parametrize(
    ("change", "asked"),
    [
        (lambda trips, landings: (pd.concat([trips, trips[:300]]).assign(last_update="2020-01-13"), landings), {}),
        (lambda trips, landings: (trips, landings.rename(columns={"trip": "TRIP_NO"})), {}),
        (lambda trips, landings: (trips.assign(species="mixed"), landings), {}),
        (
            lambda trips, landings: (trips, landings.rename(columns={"trip": "ref"})),
            {"key": "trip", "catch_key": "ref"},
        ),
    ],
)
def test_awkward_pairs_of_tables_are_still_joined(tmp_path, change, asked):
    tables = logbook()
    write(tmp_path, dict(zip(("a.csv", "b.csv"), change(tables["trips.csv"], tables["landings.csv"]), strict=True)))
    started(tmp_path, [tmp_path / "a.csv", tmp_path / "b.csv"], effort="net_length", target="Cobia", **asked)
    assert index_in(tmp_path)["n"].sum() == 1500
