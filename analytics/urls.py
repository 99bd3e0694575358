from django.urls import path

from analytics.views import Page, figures_page
from departments.access import requires

# In the order of their tabs. The first is the menu's.
PAGES: list[Page] = []

urlpatterns = [
    path(
        f"{page.slug}/" if position else "",
        requires(page.role)(figures_page),
        {"page": page, "pages": PAGES},
        name=page.url_name,
    )
    for position, page in enumerate(PAGES)
]
