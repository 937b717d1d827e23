"""The commands that steer a vehicle. None forces arming, disarms or sets a parameter."""

from collections.abc import Callable
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.firmware import Firmware, is_armed
from wsn_mission_planner.autopilot.link import TRIES, Link, Task
from wsn_mission_planner.autopilot.live.loaded_mission import LoadedMission
from wsn_mission_planner.autopilot.live.mode_watch import ModeWatch
from wsn_mission_planner.autopilot.queries import message_id
from wsn_mission_planner.autopilot.transfer import store
from wsn_mission_planner.formats.exports.items import speed_params

_ARM = 1
# A vehicle that armed later than this after the yes might find someone beside it.
_PATIENCE_S = 15.0


class Commands:
    """Each task ends when the vehicle shows the result, and raises `VehicleError` if it does not.

    The caller drops a task as soon as the `ModeWatch` is overruled.
    """

    def __init__(self, link: Link, firmware: Firmware, watch: ModeWatch) -> None:
        self._link, self._firmware, self._watch = link, firmware, watch

    def launch(self, mission: LoadedMission) -> Task[None]:
        """Start a mission from the ground. ArduCopter does not arm in its mission mode."""
        yield from self.hold()
        yield from self._load(mission, in_haste=False)
        self._watch.expect_arming()
        yield from self._until(is_armed, "arm", mavlink.MAV_CMD_COMPONENT_ARM_DISARM, _ARM)
        yield from self._set_mode(self._firmware.mission_mode, mavlink.MAV_CMD_MISSION_START)

    def replace(self, mission: LoadedMission) -> Task[None]:
        """Change the mission in the air, holding meanwhile.

        ArduCopter overwrites its mission item by item, and would fly a mixture if the link died.
        """
        yield from self.hold()
        yield from self._load(mission, in_haste=True)
        yield from self.continue_mission()

    def hold(self) -> Task[None]:
        yield from self._select(self._firmware.hold_mode)

    def continue_mission(self) -> Task[None]:
        yield from self._select(self._firmware.mission_mode)

    def head_for(self, mission: LoadedMission, point: int) -> Task[None]:
        """Make a point the current one. PX4 takes only this message for it, not the command."""
        link, mark = self._link, self._link.texts.mark

        def is_current(message: Any) -> bool:
            is_news = message.get_type() == "MISSION_CURRENT"
            return is_news and mission.point_of(message.seq) == point

        def send() -> None:
            link.mav.mission_set_current_send(*link.target, mission.first_item_of(point))

        if not (yield from link.ask(send, is_current, 2 * TRIES)):
            raise (yield from link.explained("it did not go to the next mission item", mark))

    def change_speed(self, speed_m_s: float) -> Task[None]:
        link, command = self._link, mavlink.MAV_CMD_DO_CHANGE_SPEED
        yield from link.ask(
            lambda: link.send_command(command, *speed_params(speed_m_s)),
            lambda message: message.get_type() == "COMMAND_ACK" and message.command == command,
        )

    def _load(self, mission: LoadedMission, *, in_haste: bool) -> Task[None]:
        kind, first = mavlink.MAV_MISSION_TYPE_MISSION, mission.first_item_of(0)
        yield from store(self._link, mission.items, kind, first_compared=first, in_haste=in_haste)
        yield from self.head_for(mission, 0)  # both autopilots keep the old mission's index

    def _select(self, mode: int) -> Task[None]:
        params = self._firmware.mode_params(mode)
        yield from self._set_mode(mode, mavlink.MAV_CMD_DO_SET_MODE, *params)

    def _set_mode(self, mode: int, command: int, *params: float) -> Task[None]:
        self._watch.expect(mode)
        what = f"change to {self._firmware.mode_name(mode)}"
        yield from self._until(lambda beat: beat.custom_mode == mode, what, command, *params)

    def _until(
        self, is_done: Callable[[Any], bool], what: str, command: int, *params: float
    ) -> Task[None]:
        """Repeat a command until a heartbeat shows its result.

        Each copy follows straight on a new heartbeat, so that it cannot undo a change of mode
        which the pilot made while the link was silent.
        """
        link, mark = self._link, self._link.texts.mark
        deadline_s = link.clock() + _PATIENCE_S
        while link.clock() < deadline_s:
            heartbeat = yield from link.ask(
                lambda: link.send_command(mavlink.MAV_CMD_REQUEST_MESSAGE, message_id("HEARTBEAT")),
                lambda message: message.get_type() == "HEARTBEAT",
                tries=1,
            )
            if heartbeat is None:
                continue
            if is_done(heartbeat):
                return
            answer = yield from link.ask(
                lambda: link.send_command(command, *params),
                lambda message: message.get_type() == "COMMAND_ACK" and message.command == command,
                tries=1,
            )
            if answer and answer.result != mavlink.MAV_RESULT_ACCEPTED:
                yield from link.pause(link.pace.wait_s)
        raise (yield from link.explained(f"it did not {what}", mark))
