from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from coordination.parties.access import public
from coordination.site.manual import rendering


@public  # it is the same in every installation, and the sign-in page needs help too
def page(request: HttpRequest, name: str = "index") -> HttpResponse:
    file = rendering.files().get(name)
    if file is None:
        raise Http404
    if file.suffix == ".png":
        return HttpResponse(file.read_bytes(), content_type="image/png")
    return render(request, "site/manual.html", {"manual": rendering.page(name)})
