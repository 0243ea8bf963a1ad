"""Client of frametree, a durable tree of coordinate frames.

Metres, radians, quaternions as [x, y, z, w]. Instants are integers of nanoseconds, and durations
are seconds. `lookup(target, source)` is the pose of the source in the target.
"""

from ._async_client import AsyncClient
from ._async_subscription import AsyncSubscription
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
    Locked,
    NativeMissing,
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
from ._joint_set import JointSet
from ._load import Loaded, LoadWarning
from ._mirror import Mirror, MirrorState
from ._pose import Pose
from ._query import Query
from ._results import Poses, Trajectory, Transformed, Velocity
from ._subscription import Subscription
from ._tree import Tree
from ._types import Change, Definition, Frame, FrameInfo, Joint, Mimic, Sample, Transform, Update

__version__ = "1.0.0"

__all__ = [
    "AsyncClient",
    "AsyncSubscription",
    "Client",
    "JointSet",
    "Mirror",
    "Query",
    "Subscription",
    "Tree",
    # Values
    "Change",
    "Definition",
    "Frame",
    "FrameInfo",
    "Joint",
    "Loaded",
    "Mimic",
    "MirrorState",
    "Pose",
    "Poses",
    "Sample",
    "Trajectory",
    "Transform",
    "Transformed",
    "Update",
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
    "LoadWarning",
    "Locked",
    "NativeMissing",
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
