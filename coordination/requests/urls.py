from django.urls import include, path

from coordination.requests.views import (
    approvals,
    calendar,
    completing,
    confirm,
    incoming,
    maps,
    outgoing,
    report,
    requests,
    retiring,
    review,
    submitting,
    withdrawals,
)

of_a_request = [
    path("", requests.request_page, name="request"),
    path("map.json", maps.cells, name="map"),
    path("answer/", incoming.answer, name="answer"),
    path("review/", review.page, name="review"),
    path("nearby/", review.page, name="nearby"),  # its address in release 1.0.0
    path("review/progress/", review.progress, name="review_progress"),
    path("review/operators/", review.consult, name="consult"),
    path("reply/", outgoing.record_reply, name="record_reply"),
    path("replies/<int:pk>/retract/", outgoing.retract, name="retract"),
    path("reply-letters/<int:pk>/pdf/", requests.reply_file, name="reply_file"),
    path("amend/", outgoing.amend, name="amend"),
    path("new-round/", incoming.restart, name="restart"),
    path("withdraw/", withdrawals.withdraw, name="withdraw"),
    path("withdrawal/", withdrawals.record_withdrawal, name="record_withdrawal"),
    path("day-0-checked/", outgoing.confirm_day_0, name="confirm_day_0"),
    path("release/", outgoing.release, name="release"),
    path("cells/<int:pk>/", requests.cell_page, name="cell"),
    path("cells/<int:pk>/complete/", completing.complete_cell, name="complete"),
    path("complete/", completing.complete_cells, name="complete_cells"),
    path("seen-to/", requests.see_to, name="see_to"),
    path("rounds/<int:number>/receipt/", outgoing.correct_receipt, name="receipt"),
    path("rounds/<int:number>/add/", incoming.add_cell, name="add_cell"),
    path("rounds/<int:number>/files/<slug:form>/", requests.round_file, name="file"),
]

app_name = "requests"
urlpatterns = [
    path("requests/", requests.request_list, name="list"),
    path("requests/enter/", incoming.enter, name="enter"),
    path("requests/<slug:reference>/", include(of_a_request)),
    path("approvals/<int:pk>/", approvals.page, name="approval"),
    path("confirm/", confirm.page, name="confirm"),
    path("report/", report.period_report, name="report"),
    path("drafts/<int:pk>/send/", submitting.submit, name="submit"),
    path("drafts/<int:pk>/send/progress/", submitting.progress, name="sending_progress"),
    path("register/<int:pk>/out-of-service/", retiring.one, name="out_of_service"),
    path("register/out-of-service/", retiring.many, name="many_out_of_service"),
    path("calendar/", calendar.page, name="calendar"),
    path("calendar/<slug:secret>.ics", calendar.feed, name="calendar_feed"),
]
