"""The action planner/collect."""

import time
from dataclasses import dataclass

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from wsn_mission_planner.action import Collect
from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.goal import Ending, Goal, Result
from wsn_mission_planner.mission.progress import Progress
from wsn_mission_planner.nodes.conversions.plan_messages import (
    progress_to_message,
    unserved_to_messages,
)


@dataclass
class _Running:
    goal: Goal
    handle: ServerGoalHandle
    ended: Future
    reported: Progress | None = None


class CollectAction:
    """One goal at a time. A second is accepted and aborted, so that its sender learns why."""

    def __init__(self, node: Node, coordinator: Coordinator) -> None:
        self._node = node
        self._coordinator = coordinator
        self._open_goals = 0
        self._running: _Running | None = None
        self._server = ActionServer(
            node,
            Collect,
            "~/collect",
            self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )

    @property
    def is_idle(self) -> bool:
        return not self._open_goals

    def close(self) -> None:
        self._server.destroy()

    def refresh(self, progress: Progress, now_s: float, wall_s: float) -> None:
        """Follow the running goal, after a tick."""
        running = self._running
        if running is None:
            return
        if running.handle.is_cancel_requested:
            running.goal.cancel()
        if result := running.goal.result(now_s, wall_s):
            self._running, progress = None, self._coordinator.progress
            running.ended.set_result(result)
        if progress != running.reported:
            running.reported = progress
            fraction = (progress.collected + len(progress.given_up)) / max(1, progress.sensors)
            feedback = Collect.Feedback(progress=progress_to_message(progress), fraction=fraction)
            running.handle.publish_feedback(feedback)

    async def _execute(self, handle: ServerGoalHandle) -> Collect.Result:
        result = Result(Ending.BUSY, "another goal is running: cancel it first")
        if self._running is None:
            now_s = self._node.get_clock().now().nanoseconds / 1e9
            start_over = handle.request.start_over
            goal = Goal(self._coordinator, now_s, time.monotonic(), start_over=start_over)
            self._running = _Running(goal, handle, Future(executor=self._node.executor))
            self._open_goals += 1
            result = await self._running.ended
            self._open_goals -= 1
        if handle.is_cancel_requested:
            handle.canceled()
        elif result.ending in (Ending.NONE, Ending.INCOMPLETE):
            handle.succeed()
        else:
            handle.abort()
        return Collect.Result(
            error_code=int(result.ending),
            error_msg=result.message,
            collected=list(result.collected),
            uncollected=unserved_to_messages(result.uncollected),
            duration_s=float(result.duration_s),
        )
