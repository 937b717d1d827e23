"""The services planner/replan and planner/plan_mission. They wait without blocking the node."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from wsn_mission_planner.mission import errors
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.frames import reframed
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.replanning.replan_queue import Request
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.conversions.field_messages import field_from_message, updated
from wsn_mission_planner.nodes.conversions.plan_messages import plan_to_message
from wsn_mission_planner.nodes.planner.transforms import Transforms
from wsn_mission_planner.srv import PlanMission

_CODES = {
    InputError: PlanMission.Response.INVALID_FIELD,
    errors.SettingError: PlanMission.Response.INVALID_SETTING,
    errors.NoFieldError: PlanMission.Response.NO_FIELD,
    errors.InfeasibleError: PlanMission.Response.INFEASIBLE,
    errors.SolverError: PlanMission.Response.SOLVER_FAILED,
    errors.JournalError: PlanMission.Response.JOURNAL_FAILED,
    errors.OtherPlannerError: PlanMission.Response.STANDING_BY,
}


class PlannerServices:
    """Each call is answered once its plan is published."""

    def __init__(
        self,
        node: Node,
        submit: Callable[[Request], None],
        header: Callable[[], Header],
        transforms: Transforms,
    ) -> None:
        self._node = node
        self._submit = submit
        self._header = header
        self._transforms = transforms
        self._open_calls = 0
        group = ReentrantCallbackGroup()
        self._services = [
            node.create_service(Trigger, "~/replan", self._replan, callback_group=group),
            node.create_service(
                PlanMission, "~/plan_mission", self._plan_mission, callback_group=group
            ),
        ]

    @property
    def is_idle(self) -> bool:
        return not self._open_calls

    def close(self) -> None:
        for service in self._services:
            self._node.destroy_service(service)

    async def _replan(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        try:
            published = await self._planned(Request(), Header())
            response.success, response.message = True, f"revision {published.revision}"
        except tuple(_CODES) as error:
            response.message = str(error)
        return response

    async def _plan_mission(
        self, call: PlanMission.Request, response: PlanMission.Response
    ) -> PlanMission.Response:
        request = Request(
            edit=lambda inputs: _edited(inputs, call, self._transforms),
            start_over=call.start_over,
            dry_run=call.dry_run,
        )
        try:
            response.plan = plan_to_message(
                await self._planned(request, call.field.header), self._header()
            )
        except tuple(_CODES) as error:
            response.error_code = next(_CODES[kind] for kind in type(error).mro() if kind in _CODES)
            response.error_msg = str(error)
        return response

    async def _planned(self, request: Request, frame: Header) -> PublishedPlan:
        self._open_calls += 1
        await self._transforms.wait_for(frame)
        answered = Future(executor=self._node.executor)
        request.answer.add_done_callback(lambda _: answered.set_result(None))
        self._submit(request)
        await answered
        self._open_calls -= 1
        return request.answer.result()


def _edited(inputs: Inputs, call: PlanMission.Request, transforms: Transforms) -> Inputs:
    inputs = inputs.with_parameters(_settings(call.settings))
    if call.clear_zones:
        inputs = replace(inputs, zones=(), keep_in=())
    field = field_from_message(transforms.field(call.field))
    if field.sensors:
        inputs = inputs.with_field(field)
    else:
        field = reframed(field, inputs.origin)
        zones, keep_in = field.zones or inputs.zones, field.keep_in or inputs.keep_in
        inputs = replace(inputs, zones=zones, keep_in=keep_in)
    for update in call.updates:
        inputs = updated(inputs, update, exact=True)
    return inputs


def _settings(assignments: Iterable[str]) -> dict[str, str]:
    settings = {}
    for assignment in assignments:
        name, equals, value = assignment.replace(":=", "=", 1).partition("=")
        if not equals:
            raise errors.SettingError(f"write a setting as NAME=VALUE, not {assignment!r}")
        settings[name.strip()] = value.strip()
    return settings
