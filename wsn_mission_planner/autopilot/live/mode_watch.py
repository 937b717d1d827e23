"""Who is in command of a vehicle. The pilot always wins, and so does a failsafe."""

from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.firmware import Firmware, is_armed

_FAILSAFE = (mavlink.MAV_STATE_CRITICAL, mavlink.MAV_STATE_EMERGENCY)


class ModeWatch:
    """`overruled` says who else has the vehicle. It stays set until `resume`, whatever the mode.

    A vehicle that is first heard flying a mission is taken to be ours from before a restart.
    """

    def __init__(self, firmware: Firmware, first_heartbeat: Any) -> None:
        self.overruled = ""
        self._firmware = firmware
        self._mode: int = first_heartbeat.custom_mode
        self._was_armed = is_armed(first_heartbeat)
        is_on_a_mission = self._was_armed and self._mode == firmware.mission_mode
        # The mode that we set and one that we are asking for; empty between sorties.
        self._ours: set[int] = {self._mode} if is_on_a_mission else set()
        self._asked: int | None = None
        self._is_arming = False
        self.hear(first_heartbeat, is_touching_down=False)

    @property
    def mode(self) -> int:
        return self._mode

    def expect(self, mode: int) -> None:
        """Note that we are about to ask for a mode."""
        self._ours, self._asked = self._ours | {self._mode, mode}, mode
        self._is_arming = False

    def expect_arming(self) -> None:
        """Note that we are about to arm it. Any other arming is someone else's flight."""
        self._is_arming = True

    def resume(self) -> None:
        """Take command again, in whatever mode the vehicle is."""
        self.overruled, self._asked = "", None
        self._ours = {self._mode} if self._was_armed else set()

    def hear(self, heartbeat: Any, *, is_touching_down: bool) -> None:
        self._mode, armed = heartbeat.custom_mode, is_armed(heartbeat)
        self.overruled = self.overruled or self._judge(heartbeat, is_touching_down)
        if self._mode == self._asked:
            self._ours, self._asked = {self._mode}, None
        if self._was_armed and not armed:
            self._ours, self._asked = set(), None
        self._was_armed, self._is_arming = armed, self._is_arming and not armed

    def _judge(self, heartbeat: Any, is_touching_down: bool) -> str:
        name, armed = self._firmware.mode_name(self._mode), is_armed(heartbeat)
        if not self._ours or (armed and not (self._was_armed or self._is_arming)):
            return f"someone else has armed it, in {name}" if armed else ""
        if self._mode == self._firmware.hold_mode:
            # PX4 holds once it has finished a mission, and as the first step of a failsafe.
            if is_touching_down or (self._was_armed and not armed):
                return ""
            if armed and heartbeat.system_status in _FAILSAFE:
                return "a failsafe has taken over"
        return "" if self._mode in self._ours else f"the pilot or a failsafe has chosen {name}"
