"""Client of frametree, a durable tree of coordinate frames.

Metres, radians, quaternions as [x, y, z, w]. Instants are integers of nanoseconds, and durations
are seconds. `lookup(target, source)` is the pose of the source in the target.
"""

from ._client import Client
from ._errors import (
    Conflict,
    Cycle,
    Denied,
    Disconnected,
    Error,
    Gap,
    Invalid,
    Limit,
    NoData,
    NoReply,
    NotRigid,
    ProtocolError,
    Refused,
    Sheared,
    Singular,
    Stale,
    Storage,
    Timeout,
    TooNew,
    TooOld,
    UnknownFrame,
    UnknownJoint,
    UnknownMethod,
    Unreachable,
)
from ._pose import Pose
from ._results import Trajectory, Transformed, Velocity
from ._subscription import Subscription
from ._types import Frame, FrameInfo, Joint, Mimic, Sample

__version__ = "1.0.0"

__all__ = [
    "Client",
    "Subscription",
    # Values
    "Frame",
    "FrameInfo",
    "Joint",
    "Mimic",
    "Pose",
    "Sample",
    "Trajectory",
    "Transformed",
    "Velocity",
    # Errors
    "Conflict",
    "Cycle",
    "Denied",
    "Disconnected",
    "Error",
    "Gap",
    "Invalid",
    "Limit",
    "NoData",
    "NoReply",
    "NotRigid",
    "ProtocolError",
    "Refused",
    "Sheared",
    "Singular",
    "Stale",
    "Storage",
    "Timeout",
    "TooNew",
    "TooOld",
    "UnknownFrame",
    "UnknownJoint",
    "UnknownMethod",
    "Unreachable",
]
