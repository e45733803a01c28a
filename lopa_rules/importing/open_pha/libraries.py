"""What an Open-PHA study keeps once and refers to: safeguards, recommendations, risk criteria, settings."""

import math
from collections.abc import Iterator

from lopa_rules.importing.building.cover import review_named
from lopa_rules.importing.open_pha.document import Item
from lopa_rules.importing.values.dates import date_in
from lopa_rules.importing.values.notations import Notation, convert, span
from lopa_rules.importing.values.quantities import read_quantity
from lopa_rules.study.durations import read_duration
from lopa_rules.study.kinds import Criterion
from lopa_rules.study.layer_facts import read_sil
from lopa_rules.study.models import Cover, Entry, Ipl, Modifier, Recommendation
from lopa_rules.study.site import Site
from lopa_rules.study.values import Value

_CRITERIA: dict[Criterion, str] = {
    "independent": "Safeguard_Independent",
    "effective": "Safeguard_Effective",
    "auditable": "Safeguard_Auditable",
}
_OVERVIEW = (
    "Study_Name",
    "Facility",
    "Site",
    "Unit",
    "Pha_Type",
    "Study_Status",
    "Revalidation_Due_Date",
    "Report_Number",
)


def read_value(text: str, cell: str, notation: Notation = "per_year") -> Value:
    quantity = read_quantity(text)
    if quantity is None:
        return Value(None, cell, text, "is not a number" if text else "is blank")
    number = convert(quantity, notation)
    if number <= 0 or math.isinf(number):
        return Value(None, cell, text, "is not above zero")
    if number > 1 and notation != "per_year":
        return Value(None, cell, text, "is above 1")
    return Value(number, cell, text, span=span(quantity, notation))


class Libraries:
    def __init__(self, document: Item, site: Site) -> None:
        settings, criteria = document.child("Settings"), document.child("Risk_Criteria")
        self.site = site
        self.is_implicit = settings.text("Lopa_Mode") == "Implicit"
        self.severities, self.likelihoods = criteria.index("Severities"), criteria.index("Likelihoods")
        self._criteria = criteria
        self._visible = settings.child("Column_Visibility").flags()
        self._safeguards = document.index("Safeguards")
        self._notation: Notation = "credits" if self.is_implicit else "probability"
        self.recommendations = {
            name: self._recommendation(item, number)
            for number, (name, item) in enumerate(document.index("Lopa_Recommendations").items(), 1)
        }
        self.hidden: dict[str, str] = {}
        """Hidden columns that hold values, each with a place where it does."""

    def _counts(self, cell: str, *columns: str) -> bool:
        """Open-PHA leaves a hidden column out of its calculation."""
        hidden = [column for column in columns if not self._visible.get(column, True)]
        self.hidden |= {column: cell for column in hidden[:1] if column not in self.hidden}
        return not hidden

    def _live(self, explicit: str, implicit: str) -> str:
        return implicit if self.is_implicit else explicit

    def modifiers(self, owner: Item, listing: str, prefix: str, cell: str) -> list[Modifier]:
        column = f"{prefix}_{self._live('Probability', 'Credit')}"
        kind = "Enabling event" if prefix == "EE" else ""
        found = (
            Modifier(
                name=item.text(f"{prefix}_Description") or kind or "Conditional modifier",
                probability=read_value(item.text(column), cell, self._notation),
                type_text=kind,
                site=self.site,
            )
            for item in owner.items(listing)
            if item.text(column) and self._counts(cell, listing, column)
        )
        return [modifier for modifier in found if modifier.probability.number != 1]

    def layers(self, owner: Item, cell: str) -> tuple[list[Ipl], list[str]]:
        """The credited layers, and the descriptions of the others."""
        column = self._live("Pfd", "Ipl_Credit")
        ipls, others = [], []
        for name in owner.index("Safeguard_IDs"):
            item = self._safeguards.get(name)
            if item is None:
                missing = Value(None, cell, "", "is missing, as the safeguard is no longer in the study")
                ipls.append(Ipl(text="A deleted safeguard", pfd=missing))
            elif item.flag("Is_Ipl") and self._counts(cell, column):
                ipls.append(self._ipl(item, read_value(item.text(column), cell, self._notation)))
            else:
                others.append(item.text("Safeguard"))
        return [ipl for ipl in ipls if ipl.pfd.number != 1], others

    def _ipl(self, item: Item, pfd: Value) -> Ipl:
        tag, text = item.text("Ipl_Tag"), item.text("Safeguard")
        is_disabled = bool(item.flag("Disabled"))
        return Ipl(
            text=text if tag in text else f"{tag}: {text}",
            tag=tag,
            pfd=pfd,
            type_text=item.text("Safeguard_Type"),
            stated_sil=read_sil(item.text("Selected_Sil")),
            stated_response_time=read_duration(item.text("Required_Response_Time")),
            test_interval=read_duration(item.text("Test_Interval")),
            status="out_of_service" if is_disabled else None,
            status_text="Disabled" * is_disabled,
            criteria={
                name: flag for name, column in _CRITERIA.items() if (flag := item.flag(column)) is not None
            },
            justification=item.text("Safeguard_Comments"),
            cells={"text": pfd.cell},
            site=self.site,
        )

    def _recommendation(self, item: Item, number: int) -> Recommendation:
        def field(name: str) -> str:
            return item.text(f"Lopa_Recommendation_{name}")

        place = f"LOPA recommendation {number}"
        return Recommendation(
            text=item.text("Lopa_Recommendation"),
            id=str(number),
            pfd=read_value(field(self._live("Pfd", "Ipl_Credit")), place, self._notation).number,
            owner=field("Responsible_Party"),
            due=date_in(field("Due_Date"), day_first=False),
            due_text=field("Due_Date"),
            status=field("Status"),
            cells={"text": place},
        )

    def actions(self, owner: Item) -> list[Recommendation]:
        names = owner.index("Lopa_Recommendation_IDs")
        return [self.recommendations[name] for name in names if name in self.recommendations]

    @property
    def counts_recommendations(self) -> bool:
        return self._visible.get(f"Lopa_Recommendation_{self._live('Pfd', 'Ipl_Credit')}", False)

    def implicit_target(self, severity_id: str, likelihood_id: str) -> float | None:
        """The matrix asks for so many credits at this likelihood, which is a target in other words."""
        ranks = self._criteria.index("Risk_Rankings")
        for crossing in self._criteria.items("Intersections"):
            if (crossing.text("Severity_ID"), crossing.text("Likelihood_ID")) == (severity_id, likelihood_id):
                credits = ranks.get(crossing.text("Risk_Rank_ID"), Item(None)).text("Required_Lopa_Credits")
                frequency = self.likelihoods.get(likelihood_id, Item(None)).text("Frequency")
                needed, start = read_value(credits, "", "credits").number, read_value(frequency, "").number
                return start * needed if start and needed else None
        return None


def _reviews(document: Item) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each review that the file holds, with what it holds and where."""
    for name, prefix in (("incidents", "Previous_Incident"), ("industry_incidents", "Industry_Incident")):
        if count := sum(bool(each.text(f"{prefix}_Description")) for each in document.items(f"{prefix}s")):
            yield name, (f"{count} listed", f"{prefix}s")
    for checklist in document.items("Check_Lists"):
        title, questions = checklist.text("Check_List_Description"), checklist.items("Check_List_Questions")
        # A checklist comes with its questions, so only answers show that it was used.
        if (
            (review := review_named(title))
            and questions
            and all(q.text("Check_List_Answer") for q in questions)
        ):
            yield review, (f"{title}, with every question answered", "Check_Lists")


def read_overview(document: Item) -> Cover:
    overview = document.child("Overview")
    entries = [
        Entry(label=n.replace("_", " "), text=overview.text(n), cell=f"Overview.{n}")
        for n in _OVERVIEW
        if overview.text(n)
    ]
    held = (date_in(session.text("Date"), day_first=False) for session in document.items("Sessions"))
    # Members' names and contact details are personal data, and stay in the file.
    roles = (
        " ".join(filter(None, map(member.text, ("Title", "Department", "Expertise"))))
        for member in document.items("Team_Members")
    )
    sessions = document.items("Sessions")
    facilitator = ["Facilitator"] * any(s.text("Facilitator_ID") not in ("", "empty") for s in sessions)
    ends = (
        date_in(each.text("End_Date"), day_first=False) for each in document.items("Revalidation_History")
    )
    reviews = dict(_reviews(document))
    # The file holds the PHA itself.
    reference = "Report_Number" if overview.text("Report_Number") else "Study_Name"
    return Cover(
        title=overview.text("Study_Name"),
        site=overview.text("Site") or overview.text("Facility"),
        completed=max(filter(None, held), default=None),
        team="; ".join(filter(None, (*roles, *facilitator))),
        pha=overview.text(reference),
        pha_method=overview.text("Pha_Type"),
        pha_completed=max(filter(None, ends), default=None),
        revalidation_due=date_in(overview.text("Revalidation_Due_Date"), day_first=False),
        reviews={name: text for name, (text, _) in reviews.items()},
        cells={
            "title": "Overview.Study_Name",
            "site": "Overview.Facility",
            "completed": "Sessions",
            "team": "Team_Members",
            "pha": f"Overview.{reference}",
            "pha_method": "Overview.Pha_Type",
            "pha_completed": "Revalidation_History",
            "revalidation_due": "Overview.Revalidation_Due_Date",
            **{name: place for name, (_, place) in reviews.items()},
        },
        entries=tuple(entries),
    )
