from django.urls import include, path

from coordination.cases.views import (
    calendar,
    case,
    completing,
    confirm,
    inbox,
    incoming,
    outgoing,
    records,
    requests,
    withdrawals,
)

of_a_request = [
    path("", requests.request_page, name="request"),
    path("answer/", incoming.answer, name="answer"),
    path("nearby/", requests.nearby_page, name="nearby"),
    path("reply/", outgoing.record_reply, name="record_reply"),
    path("replies/<int:pk>/retract/", outgoing.retract, name="retract"),
    path("amend/", outgoing.amend, name="amend"),
    path("new-round/", incoming.restart, name="restart"),
    path("withdraw/", withdrawals.withdraw, name="withdraw"),
    path("withdrawal/", withdrawals.record_withdrawal, name="record_withdrawal"),
    path("day-0-checked/", inbox.confirm_day_0, name="confirm_day_0"),
    path("release/", outgoing.release, name="release"),
    path("cells/<int:pk>/", requests.cell_page, name="cell"),
    path("cells/<int:pk>/complete/", completing.complete_cell, name="complete"),
    path("complete/", completing.complete_cells, name="complete_cells"),
    path("seen-to/", requests.see_to, name="see_to"),
    path("rounds/<int:number>/receipt/", outgoing.correct_receipt, name="receipt"),
    path("rounds/<int:number>/add/", incoming.add_cell, name="add_cell"),
    path("rounds/<int:number>/files/<slug:form>/", requests.round_file, name="file"),
]
of_any_case = [
    path("note/", case.note, name="note"),
    path("clear/", inbox.clear, name="clear"),
    path("evidence/", records.case_evidence, name="evidence"),
    path("assign/", case.assign, name="assign"),
    path("documents/<int:pk>/", case.document, name="document"),
    path("letters/<int:pk>/", case.letter, name="letter"),
    path("letters/<int:pk>/files/<int:index>/", case.letter_file, name="letter_file"),
    path("letters/<int:pk>/again/", case.send_again, name="send_again"),
]

app_name = "cases"
urlpatterns = [
    path("requests/", requests.request_list, name="list"),
    path("requests/enter/", incoming.enter, name="enter"),
    path("requests/<slug:reference>/", include(of_a_request)),
    path("cases/<slug:reference>/", include(of_any_case)),
    path("confirm/", confirm.page, name="confirm"),
    path("report/", records.period_report, name="report"),
    path("find/<path:reference>", case.find, name="find"),
    path("drafts/<int:pk>/send/", outgoing.submit, name="submit"),
    path("register/<int:pk>/out-of-service/", withdrawals.out_of_service, name="out_of_service"),
    path("inbox/", inbox.message_list, name="inbox"),
    path("inbox/<int:pk>/", inbox.message_page, name="message"),
    path("inbox/<int:pk>/dismiss/", inbox.dismiss, name="dismiss"),
    path("inbox/<int:pk>/classify/<slug:reference>/", inbox.classify, name="classify"),
    path("inbox/<int:pk>/bounce/<slug:reference>/", inbox.confirm_bounce, name="confirm_bounce"),
    path("calendar/", calendar.page, name="calendar"),
    path("calendar/<slug:secret>.ics", calendar.feed, name="calendar_feed"),
]
