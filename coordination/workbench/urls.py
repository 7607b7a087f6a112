from django.urls import path

from coordination.workbench.views import antennas, cell, geography, maps, operator_cells, trial

app_name = "workbench"
urlpatterns = [
    path("cells/<int:pk>/", cell.page, name="assessment"),
    path("cells/<int:pk>/report.pdf", cell.report, name="report"),
    path("cells/<int:pk>/advice/", trial.advice, name="advice"),
    path("cells/<int:pk>/try/", trial.page, name="trial"),
    path("cells/<int:pk>/try/contours.<slug:form>", trial.contours, name="trial_contours"),
    path("antennas/", antennas.library, name="antennas"),
    path("antennas/<int:pk>/", antennas.page, name="antenna"),
    path("antennas/<int:pk>/original/", antennas.original, name="antenna_file"),
    path("antennas/<int:pk>/remove/", antennas.remove, name="remove_antenna"),
    path("map/", maps.page, name="map"),
    path("map/cells.json", maps.cells, name="map_cells"),
    path("operators/arrangements/<int:pk>/draft/", operator_cells.draft_exposed, name="draft_exposed"),
    path("settings/geography/", geography.page, name="geography"),
    path("settings/geography/shipped/", geography.go_back, name="shipped_border"),
    path("settings/geography/<int:pk>/", geography.border, name="border"),
    path("settings/geography/<int:pk>/again/", geography.go_back, name="earlier_border"),
    path("settings/geography/<int:pk>/file/", geography.border_file, name="border_file"),
]
