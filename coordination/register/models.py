"""Each part of the register keeps its models beside its services and pages."""

from coordination.register import assessments  # noqa: F401
from coordination.register.cells import cover  # noqa: F401
from coordination.register.cells import models as cells  # noqa: F401
from coordination.register.drafts import models as drafts  # noqa: F401
from coordination.register.operators import models as operators  # noqa: F401
from coordination.register.workbench import models as workbench  # noqa: F401
