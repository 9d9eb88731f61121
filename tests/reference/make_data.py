"""Writes the simulated tables that make_reference.R analyses. Run both from this folder."""

from logbook_cpue.demo.logbook import simulate_logbook
from logbook_cpue.demo.survey import simulate_survey

survey = simulate_survey(11, sets_a_year=70, drift=2, interaction_sd=0.4, vessel_sd=0.4).tables
sharks = survey["sharks.csv"].query("species == 'sandbar shark'").groupby("set")["kg"].agg(kg="sum", count="size")
sets = survey["sets.csv"].join(sharks, on="set").fillna(0)
sets["year"], sets["season"] = sets["date"].str[:4], (sets["date"].str[5:7].astype(int) // 3).map("s{}".format)
sets["depth"] = (sets["depth_m"] > 15).map({False: "shallow", True: "deep"})
sets[["year", "station", "season", "depth", "boat", "hooks", "kg", "count"]].to_csv(
    "sets.csv", index=False, float_format="%.6g"
)

landings = simulate_logbook(11, trips=900, unclassified=(0, 0)).tables["landings.csv"]
presence = landings.assign(one=1).pivot_table("one", "trip", "species", fill_value=0).astype(int)
presence.to_csv("presence.csv", index=False)
