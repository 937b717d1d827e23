# Each planner publishes this on `planners` twice a second, so that two on the same topics find out.

string id               # unique to the process: its node, machine and process id
uint64 started_unix_ns  # when it started, by its machine's clock
uint64 revision         # of its plan; 0: none yet
uint8 state             # a constant of MissionProgress
bool standing_by        # true: it has yielded to another planner, and commands no drone
