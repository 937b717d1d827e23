"""A plan and a mission's progress as ROS messages."""

import math
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Pose, PoseStamped, Quaternion
from nav_msgs.msg import Path
from std_msgs.msg import Header

from wsn_mission_planner import msg
from wsn_mission_planner.flight_model.routes import with_timelines
from wsn_mission_planner.mission.dispatch import PublishedPlan
from wsn_mission_planner.mission.progress import Progress
from wsn_mission_planner.model import Drone, Plan, Unserved
from wsn_mission_planner.nodes.conversions.field_messages import origin_to_message
from wsn_mission_planner.nodes.conversions.stamps import to_point
from wsn_mission_planner.protocol.messages import XYZ


def plan_to_message(published: PublishedPlan, header: Header) -> msg.MissionPlan:
    plan = published.plan
    levels_m = {drone.name: drone.altitude_m for drone in plan.drones}
    stop_levels_m = stop_altitudes_m(plan)
    return msg.MissionPlan(
        header=header,
        revision=published.revision,
        released=published.released,
        method=plan.settings.method,
        objective=plan.settings.objective,
        drones=list(levels_m),
        stops=[
            msg.PlanStop(
                id=stop.id,
                position=to_point(stop.x, stop.y, stop_levels_m[stop.id]),
                sensors=list(stop.sensors),
                quality=float(stop.quality),
                hover_s=float(stop.hover_s),
                extra_hover_s=float(stop.extra_hover_s),
            )
            for stop in plan.stops
        ],
        routes=[
            msg.PlanRoute(
                drone=route.drone,
                stops=list(route.stops),
                path=[to_point(x, y, levels_m[route.drone]) for x, y in route.path],
                distance_m=float(route.distance_m),
                start_s=float(route.start_s),
                duration_s=float(route.duration_s),
                energy_wh=float(route.energy_wh or 0),
            )
            for route in plan.routes
        ],
        unserved=unserved_to_messages(plan.unserved),
        distance_m=float(plan.distance_m),
        airtime_s=float(plan.airtime_s),
        makespan_s=float(plan.makespan_s),
        extra_hover_s=float(plan.extra_hover_s),
        energy_wh=float(plan.energy_wh or 0),
        quality=float(plan.quality.index),
        origin=origin_to_message(plan.field.origin),
        warnings=list(plan.warnings),
    )


def stop_altitudes_m(plan: Plan) -> dict[str, float]:
    """Return the z at which each stop is read."""
    heights_m: dict[str, float] = {}
    for route in with_timelines(plan).routes:
        times_s, _, _, z_m = np.array(route.track).T
        middles_s = {each.sensor: (each.start_s + each.end_s) / 2 for each in route.readings}
        read_s = [middles_s[plan.stops_by_id[name].sensors[0]] for name in route.stops]
        heights_m.update(zip(route.stops, np.interp(read_s, times_s, z_m).tolist(), strict=True))
    return heights_m


def waypoints(plan: Plan, drone: Drone) -> list[XYZ]:
    """Return all of a drone's sorties as one line, from the ground and back to it."""
    points: list[XYZ] = []
    for route in with_timelines(plan).routes_of(drone.name):
        aloft = [(each.x, each.y, each.z) for each in route.waypoints]
        on_pad = [(*drone.pad, drone.pad_z_m)] if drone.altitude_m else []
        points += aloft + on_pad if route.airborne or points else on_pad + aloft + on_pad
    return points


def path_to_message(points: list[XYZ], header: Header) -> Path:
    """Return a path whose poses face along the leg that leaves them."""
    poses, yaw = [], 0.0
    for here, ahead in zip(points, points[1:] + points[-1:], strict=True):
        if here[:2] != ahead[:2]:
            yaw = math.atan2(ahead[1] - here[1], ahead[0] - here[0])
        facing = Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
        poses.append(
            PoseStamped(header=header, pose=Pose(position=to_point(*here), orientation=facing))
        )
    return Path(header=header, poses=poses)


def progress_to_message(progress: Progress) -> msg.MissionProgress:
    return msg.MissionProgress(
        state=int(progress.state),
        mission=progress.mission,
        revision=progress.revision,
        sensors=progress.sensors,
        collected=progress.collected,
        given_up=unserved_to_messages(progress.given_up),
        lost_drones=list(progress.lost_drones),
    )


def unserved_to_messages(sensors: Iterable[Unserved]) -> list[msg.Unserved]:
    return [msg.Unserved(id=each.id, reason=each.reason) for each in sensors]
