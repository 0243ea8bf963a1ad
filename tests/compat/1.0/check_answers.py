"""Checks a daemon against a file of the release's answers, which is the only argument."""

import json
import os
import sys

from common import Rpc, expect

rpc = Rpc(os.environ["FRAMETREE_SERVER"])
with open(sys.argv[1], encoding="utf-8") as file:
    answers = json.load(file)
frames = rpc.frames()
assert frames.keys() == answers["frames"].keys(), frames.keys() ^ answers["frames"].keys()
expect(frames, answers["frames"], "frames")
for params, code, result in answers["lookups"]:
    expect(rpc.reply(rpc.send("lookup", *params)), [code and [code, str, dict], result], params)
