from django.urls import path

from projects.views.money import firm, project, rates

urlpatterns = [
    path("money/", firm.overview, name="money"),
    path("money/export.xlsx", firm.workbook, name="money-export"),
    path("money/rates/", rates.rates, name="rates"),
    path("money/rates/correct/", rates.correct, name="rates-correct"),
    path("money/currency/", rates.currency, name="currency"),
    path("projects/<int:pk>/money/", project.overview, name="project-money"),
]
