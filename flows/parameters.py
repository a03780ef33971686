"""The settings as a flow parameter, typed so that the Prefect UI shows them as a form."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, create_model
from pydantic.fields import FieldInfo

from fleetplan.models.settings import Settings


def _optional(setting: FieldInfo, position: int) -> Any:
    kind: Any = Annotated[setting.annotation, *setting.metadata] if setting.metadata else setting.annotation
    return kind | None, Field(None, description=setting.description, json_schema_extra={"position": position})


if TYPE_CHECKING:

    class SettingOverrides(BaseModel): ...

else:
    # Every default is None: the UI sends a form's defaults back, and those of `Settings` would override scenario.toml.
    SettingOverrides = create_model(
        "SettingOverrides",
        __config__=ConfigDict(extra="forbid", title="Settings"),
        __doc__="A setting that is left empty comes from scenario.toml, or else is the default.",
        __module__=__name__,
        **{name: _optional(setting, at) for at, (name, setting) in enumerate(Settings.model_fields.items())},
    )


def given(settings: SettingOverrides | None) -> dict[str, Any]:
    return {} if settings is None else settings.model_dump(exclude_none=True)
