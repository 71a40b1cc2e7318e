from django.urls import path

from projects.views.exchange import exports, imports

urlpatterns = [
    path("import/", imports.start, name="import"),
    path("import/<int:pk>/", imports.preview, name="import-preview"),
    path("imports/<int:pk>/undo/", imports.undo, name="import-undo"),
    path("import/workbook.xlsx", exports.template, {"name": "workbook.xlsx"}, name="template-workbook"),
    path("import/activities.csv", exports.template, {"name": "activities.csv"}, name="template-activities"),
    path("import/people.csv", exports.template, {"name": "people.csv"}, name="template-people"),
    path("export/portfolio.json", exports.portfolio, name="export-portfolio"),
    path("export/plans/<int:pk>/<str:format>", exports.plan, name="export-plan"),
]
