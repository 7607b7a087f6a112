from django.urls import path

from coordination.drafts.views import actions, cells, completing, confirming, draft, files, mending, review

app_name = "drafts"
urlpatterns = [
    path("", files.listing, name="list"),
    path("new/", cells.new, name="new"),
    path("review/", review.page, name="review"),
    path("review/draft/", review.make_draft, name="draft_uncovered"),
    path("review/settle/", review.settle, name="settle_doubts"),
    path("template.<str:form>", files.template, name="template"),
    path("uploads/<int:pk>/columns/", files.columns, name="columns"),
    path("<int:pk>/", draft.page, name="draft"),
    path("<int:pk>/progress/", draft.progress, name="progress"),
    path("<int:pk>/results.<str:form>", draft.results, name="results"),
    path("<int:pk>/check-again/", draft.check_again, name="check_again"),
    path("<int:pk>/delete/", draft.delete, name="delete"),
    path("<int:pk>/upload/", files.upload, name="upload"),
    path("<int:pk>/files/<int:file>/", files.original, name="file"),
    path("<int:pk>/files/<int:file>/read-again/", files.read_again, name="read_again"),
    path("<int:pk>/complete/", completing.complete, name="complete"),
    path("<int:pk>/mend/", mending.mend, name="mend"),
    path("<int:pk>/act/", actions.act, name="act"),
    path("<int:pk>/hold-back/", actions.hold_blocked, name="hold_blocked"),
    path("<int:pk>/put-back/", actions.put_back, name="put_back"),
    path("<int:pk>/set-value/", actions.set_value, name="set_value"),
    path("<int:pk>/keep-pcis/", actions.keep_pcis, name="keep_pcis"),
    path("<int:pk>/remove/", actions.remove, name="remove"),
    path("<int:pk>/pcis/", cells.pcis, name="pcis"),
    path("<int:pk>/clashes/", confirming.clashes, name="clashes"),
    path("<int:pk>/conditions/", confirming.conditions, name="conditions"),
    path("<int:pk>/leave-out/", cells.leave_out, name="leave_out"),
    path("<int:pk>/cells/add/", cells.add, name="add"),
    path("<int:pk>/cells/<int:cell>/", cells.correct, name="correct"),
    path("<int:pk>/cells/<int:cell>/decide/", cells.decide, name="decide"),
    path("<int:pk>/cells/<int:cell>/pcis/", cells.pcis, name="cell_pcis"),
    path("<int:pk>/cells/<int:cell>/leave-out/", cells.leave_out, name="cell_leave_out"),
]
