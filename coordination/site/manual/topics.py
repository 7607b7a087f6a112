"""Which part of the manual each page's Help opens."""

from django.urls import reverse

# Each part, with the routes that lead to it. A namespace, such as `drafts:`, stands for its other routes.
TOPICS = {
    "officers/guide#each-day": "today requests:calendar",
    "officers/guide#asking-the-neighbour": "requests:submit",
    "officers/guide#proof-and-figures": "requests:report",
    "officers/guide": "requests:list",
    "officers/applications": "applications:",
    "officers/checking-cells": "drafts:",
    "officers/checking-cells#saying-what-the-columns-mean": "drafts:columns",
    "officers/checking-cells#correcting-a-draft": "drafts:correct drafts:add drafts:pcis drafts:cell_pcis",
    "officers/workbench#a-cells-page": "workbench:",
    "officers/workbench#advice-and-trials": "workbench:advice workbench:trial",
    "officers/workbench#antennas": "workbench:antennas workbench:antenna workbench:remove_antenna",
    "officers/workbench#the-map-of-the-register": "workbench:map",
    "officers/clock": "requests:",
    "officers/clock#day-0": "requests:receipt requests:confirm_day_0",
    "officers/clock#replies": "requests:record_reply requests:retract",
    "officers/clock#when-the-record-cannot-be-trusted": "requests:confirm",
    "officers/correspondence": "cases: mail:",
    "officers/correspondence#uploading-a-message": "cases:upload cases:arrival",
    "officers/correspondence#settling-a-hold": "requests:release cases:classify",
    "officers/requests-to-us": "requests:enter requests:answer requests:review requests:consult",
    "officers/requests-to-us#completing-cells": "requests:complete requests:complete_cells requests:add_cell",
    "officers/rounds": "requests:amend requests:restart requests:withdraw requests:record_withdrawal",
    "officers/register": "register:",
    "officers/register#importing-earlier-coordinations": "register:import",
    "officers/register#comparing-registers": "register:compare",
    "officers/register#taking-a-cell-out-of-service": "requests:out_of_service",
    "officers/conditions": "drafts:conditions drafts:decide drafts:review",
    "officers/interference": "interference:",
    "officers/operators": "operators:",
    "officers/revision": "revisions:",
    "engineers/terrain": "workbench:geography workbench:shipped_border",
    "engineers/terrain#replacing-the-border": "workbench:border workbench:earlier_border",
    "administrators/install#the-first-steps": "parties:settings parties:party",
    "administrators/mail#letters": "letters letter parties:letterhead",
    "administrators/mail#setting-up-the-servers": "mail:settings",
    "administrators/security#signing-in": "parties:",
    "administrators/security#who-may-do-what": "parties:users parties:user parties:add-user",
    "administrators/security#getting-back-in": "forgotten-password parties:choose-password",
    "administrators/security#the-log": "parties:log",
    "programmers/api": "api:",
}
_BY_ROUTE = {route: topic for topic, routes in TOPICS.items() for route in routes.split()}


def of(route: str) -> str:
    """A route's part of the manual, or else its contents."""
    return _BY_ROUTE.get(route) or _BY_ROUTE.get(route.partition(":")[0] + ":", "index")


def address(topic: str) -> str:
    name, mark, anchor = topic.partition("#")
    return reverse("help", args=[name]) + mark + anchor
