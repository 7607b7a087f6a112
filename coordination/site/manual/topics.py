"""Which part of the manual each page's Help opens."""

from django.urls import reverse

# Each part, with the routes that lead to it. A namespace, such as `drafts:`, stands for its other routes.
TOPICS = {
    "officers/guide#each-day": "today requests:calendar requests:see_to",
    "officers/guide#asking-the-neighbour": "requests:submit requests:sending_progress",
    "officers/guide#answering-the-neighbour": "requests:answer",
    "officers/guide#proof-and-figures": "requests:report",
    "officers/guide": "requests:list",
    "officers/applications": "applications:",
    "officers/applications#telling-the-operator": "applications:letter",
    "officers/approval": "requests:approval parties:approval",
    "officers/checking-cells": "drafts:",
    "officers/checking-cells#saying-what-the-columns-mean": "drafts:columns drafts:read_again",
    "officers/checking-cells#completing-cells-from-notices": "drafts:complete",
    "officers/checking-cells#many-cells-at-once": "drafts:set_value drafts:keep_pcis drafts:remove",
    "officers/checking-cells#correcting-a-draft": "drafts:correct drafts:add drafts:pcis drafts:cell_pcis",
    "officers/mending": "drafts:mend",
    "officers/workbench#a-cells-page": "workbench:",
    "officers/workbench#advice-and-trials": "workbench:advice workbench:trial",
    "officers/workbench#antennas": "workbench:antennas workbench:antenna workbench:remove_antenna",
    "officers/maps": "maps: workbench:map",
    "officers/clock": "requests:",
    "officers/clock#day-0": "requests:receipt requests:confirm_day_0",
    "officers/clock#replies": "requests:record_reply requests:retract",
    "officers/clock#when-the-record-cannot-be-trusted": "requests:confirm",
    "officers/correspondence": "cases: mail:",
    "officers/correspondence#uploading-a-message": "cases:upload cases:arrival",
    "officers/correspondence#settling-a-hold": "requests:release cases:classify",
    "officers/deciding": "requests:review",
    "officers/deciding#asking-our-operators": "requests:consult",
    "officers/requests-to-us": "requests:enter",
    "officers/requests-to-us#completing-cells": "requests:complete requests:complete_cells requests:add_cell",
    "officers/rounds": "requests:amend requests:restart requests:withdraw requests:record_withdrawal",
    "officers/register": "register:",
    "officers/register#which-cell-a-row-is": "drafts:clashes",
    "officers/register#standings": "drafts:review",
    "officers/register#changed-verdicts": "drafts:rechecks",
    "officers/register#importing-earlier-coordinations": "register:import",
    "officers/register#comparing-registers": "register:compare",
    "officers/register#taking-a-cell-out-of-service": "requests:out_of_service requests:many_out_of_service",
    "officers/conditions": "drafts:conditions",
    "officers/interference": "interference:",
    "officers/operators": "operators:",
    "officers/applications#opening-one": "operators:contacts",
    "officers/revision": "revisions:",
    "engineers/terrain": "workbench:geography workbench:shipped_border",
    "engineers/terrain#replacing-the-border": "workbench:border workbench:earlier_border",
    "administrators/install#the-first-steps": "parties:settings parties:party",
    "administrators/mail#letters": "letters letter parties:letterhead parties:sample-letter",
    "administrators/mail#setting-up-the-servers": "mail:settings",
    "administrators/security#signing-in": "parties:",
    "administrators/security#single-sign-on": "parties:sso parties:sso-callback parties:require-sso",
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
