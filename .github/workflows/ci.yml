name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: .ci/run on Debian 12
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 45
    steps:
      # Without git, the checkout is no repository, and .ci/try-install cannot clone it.
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  colcon:
    name: colcon on ROS 2 Jazzy
    runs-on: ubuntu-24.04
    container: ros:jazzy
    timeout-minutes: 45
    env:
      DEBIAN_FRONTEND: noninteractive
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/wsn_mission_planner
      - name: Install as in docs/install.md, without the graphical programs
        run: |
          apt-get update
          apt-get install -y python3-dev python3-venv
          rosdep update --rosdistro jazzy
          rosdep install -y --from-paths src --ignore-src --skip-keys "ros_gz_bridge ros_gz_sim rviz2"
          python3 -m venv --system-site-packages /opt/wsn_venv
          cd src/wsn_mission_planner/requirements
          /opt/wsn_venv/bin/pip install -r develop.txt -r ros-sourced.txt
      - name: Build
        run: |
          source /opt/ros/jazzy/setup.bash
          source /opt/wsn_venv/bin/activate
          colcon build --packages-select wsn_mission_planner
      - name: Fly the example, and test the parts that use ROS
        run: |
          source /opt/wsn_venv/bin/activate
          source install/setup.bash
          wsn-mission demo --effort 0.1
          colcon test --packages-select wsn_mission_planner --ctest-args -R '^(bringup|nodes)$'
          colcon test-result --verbose
