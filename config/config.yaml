# The shipped study: the tables of ICAO Circular 343 and of four FAA reports, computed again.
# docs/agreement.md sets the results beside the print. For a study of your own, start from
# 'riskcore init', not from this file.
title: ICAO Circular 343 and the FAA route spacing reports, recomputed
tls: 5e-9

sweeps:
  # ---- ICAO Circular 343: the longest reporting interval for a longitudinal minimum ----

  same_track: &same_track                      # section 3.17
    <<: &circular
      model: longitudinal
      separation_nm: [10, 15, 20, 30]
      rnp_nm: [0.05, 0.5, {from: 1, to: 10, step: 1}]
      speed_scale_kt: [2.5, 5.5]
      speed_limit_kt: [25, 50, 75, 100]
      interval_min: {from: 0, to: 30, step: 1}
      solve: interval_min
    offset_nm: [0, 0.5, 1, random]
    tau_model: [mod0, mod1, mod2, mod3, mod4, mod5, mod6, mod7]
    table: {title: "Section 3.17, same track"}

  crossing: &crossing                          # section 3.18
    <<: *circular
    tau_model: [mod0, mod2]
    # In this grid, a finer scan finds no worse angle in any band (docs/longitudinal.md).
    angle_deg: &angles [1, 2, 5, 10, 20, 45, 70, 90]
    table:
      title: Section 3.18, crossing tracks
      across: [tau_model, angle_deg]
      bands: &bands
        angle_deg:
          1-90: {from: 1, to: 90}
          5-90: {from: 5, to: 90}
          5-45: {from: 5, to: 45}

  # A coarse speed grid comes closest to the print. These two are for the comparison only.
  same_track_binned:
    <<: *same_track
    speed_bin_kt: 5
    table: {title: Section 3.17 with speeds in 5 kt bins}

  crossing_binned:
    <<: *crossing
    angle_deg: [1, 5, 90]                      # the only angles behind the printed columns
    speed_bin_kt: 5
    table: {title: Section 3.18 with speeds in 5 kt bins}

  sensitivity:                                 # for the figures of risk against ONP and angle
    model: longitudinal
    separation_nm: 20
    rnp_nm: 10
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    tau_model: mod0
    offset_nm: [0, 0.5, 1]
    angle_deg: [0, 1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 75, 90]
    interval_min: [5, 10, 15]
    onp: [0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 4, 6, 8, 10]
    table: {title: Risk against ONP and angle, across: onp}

  speed_scales:                                # Tables 3.9 and 3.10; same_track has their 2.5 kt
    <<: *circular
    separation_nm: [20, 30]
    rnp_nm: [2, 4]
    speed_scale_kt: [4.5, 5.5, 6.5]
    speed_limit_kt: [50, 80, 100]
    offset_nm: [0, 1]
    tau_model: [mod0, mod1, mod2, mod3]
    table: {title: "Tables 3.9 and 3.10, other speed scales"}

  reciprocal:                                  # Table 3.12
    model: reciprocal
    separation_nm: [20, 30]
    rnp_nm: [2, 4]
    speed_scale_kt: 6.5
    speed_limit_kt: 100
    offset_nm: [0, 0.5, 1]
    vertical_separation_ft: [1000, 2000]
    interval_min: {from: 0, to: 30, step: 2}
    solve: interval_min
    table: {title: "Table 3.12, reciprocal tracks"}

  reciprocal_quoted:                           # Table 3.13, which the circular takes from a paper
    model: reciprocal
    separation_nm: [20, 30]
    rnp_nm: [2, 4]
    onp: rnp
    speed_scale_kt: 5.84
    speed_limit_kt: 100
    vertical_separation_ft: [1000, 2000]
    pairs_per_hour: 1/T
    interval_min: 14
    table: {title: "Table 3.13, which this model does not reproduce", across: rnp_nm}

  earlier_assessments:                         # Table 3.14
    model: longitudinal
    separation_nm: [30, 50]
    rnp_nm: [2, 4, 10]
    onp: [rnp, 0.3]
    speed_scale_kt: 5.82
    speed_limit_kt: 100
    tau_model: mod0
    pairs_per_hour: 1/T
    interval_min: {from: 10, to: 60, step: 1}  # with 1/T, risk rises again at short intervals
    solve: interval_min
    table: {title: Intervals under the assumptions of Table 3.14, across: onp}

  # ---- The minima of PANS-ATM 5.4.2.9 ----

  distance_based:
    model: longitudinal
    separation_nm: [30, 50]
    <<: &pans_atm
      rnp_nm: [2, 4, 10]
      speed_scale_kt: [2.5, 5.5, 5.82]         # Mach assigned, not assigned, earlier assessments
      speed_limit_kt: [50, 75, 100]            # likewise
      tau_model: [mod0, mod2]
      interval_min: {from: 0, to: 60, step: 5}
      solve: interval_min
    table: {title: The 30 and 50 NM minima, across: [tau_model, rnp_nm]}

  time_based:
    model: time_based
    separation_min: 5
    speed_law: [laplace, eq17]
    <<: *pans_atm
    table: {title: The 5 minute minimum, across: [tau_model, rnp_nm]}

  # ---- The key tables' own sweeps, in which the speed scale and its limit move together ----

  mach_same_track:
    <<: &by_mach
      model: longitudinal
      separation_nm: [10, 15, 20, 30]
      rnp_nm: [2, 4]
      cases: &mach
        Mach assigned: {speed_scale_kt: 2.5, speed_limit_kt: 50}
        not assigned: {speed_scale_kt: 5.5, speed_limit_kt: 75}
      interval_min: {from: 0, to: 30, step: 5}
      solve: interval_min
    offset_nm: [0, 0.5, 1, random]
    table: {title: "Same track, with Mach assigned or not", across: offset_nm}

  mach_crossing:
    <<: *by_mach
    separation_nm: [15, 20, 30]
    tau_model: [mod0, mod2]
    angle_deg: *angles
    table: {title: "Crossing tracks, with Mach assigned or not", across: angle_deg}

  intersections:                               # the circular's place for it is not the worst
    model: longitudinal
    separation_nm: 20
    rnp_nm: 2
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    angle_deg: [5, 45, 90]
    intersection: [circular, averaged, worst]
    interval_min: {from: 0, to: 20, step: 5}
    solve: interval_min
    table: {title: The place of the intersection, across: intersection}

  mach_time_based:
    model: time_based
    separation_min: 5
    rnp_nm: [2, 4, 10]
    cases:
      <<: *mach
      earlier assessments: {speed_scale_kt: 5.82, speed_limit_kt: 100}
    tau_model: [mod0, mod2]
    interval_min: {from: 0, to: 60, step: 5}
    solve: interval_min
    table: {title: "The 5 minute minimum, with Mach assigned or not", across: [tau_model, rnp_nm]}

  # ---- FAA 450-51 and 440-25: RNAV routes side by side ----
  # 'as_published' reproduces the print; 'sound' is the method for a safety case. Each sweep's own
  # table holds the report's rates. The minimum separations are among the key tables below.

  rnav_straight:                               # 450-51: no radar, neighbours alike
    <<: &no_radar
      model: parallel_routes
      method: &both [sound, as_published]
      own_rnp: [1, 2]
      other_rnp: [1, 2]
      spacing_nm: [5, 10, 20]
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1, 2]
    separation_nm: {from: 4, to: 10, step: 0.5}
    solve: separation_nm
    table:
      <<: &by_spacing {quantity: risk, across: [method, spacing_nm]}
      title: 450-51, neighbours alike
      select: {separation_nm: [4, 6, 8, 10]}

  rnav_unlike_same:                            # 450-51: two neighbours that differ
    <<: &unlike
      <<: *no_radar
      second_rnp: [1, 2]
      separation_nm: [4, 6, 8, 10]
      second_separation_nm: [4, 6, 8, 10]
    same_direction_tracks: 2
    table: {<<: *by_spacing, title: "450-51, unlike neighbours in the same direction"}

  rnav_unlike_opposite:
    <<: *unlike
    opposite_direction_tracks: 2
    table: {<<: *by_spacing, title: "450-51, unlike neighbours in the opposite direction"}

  rnav_unlike_mixed:
    <<: *unlike
    same_direction_tracks: 1
    opposite_direction_tracks: 1
    table: {<<: *by_spacing, title: "450-51, unlike neighbours, one in each direction"}

  rnav_turns:                                  # 440-25: radar, nested turns
    model: parallel_routes
    method: *both
    radar: yes
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1, 2]
    separation_nm: {from: 6, to: 11, step: 1}
    turn_angle_deg: [15, 20, 30, 45, 60, 70, 90]   # 90 is for Table 2.2.1
    turns_per_hour: &turn_counts {from: 0, to: 5, step: 1}
    overtake_speed_kt: [100, 150]
    solve: separation_nm
    table:
      <<: &by_turns {quantity: risk, across: [method, turns_per_hour]}
      title: 440-25, Tables 3.1.1 to 4.1.5
      select: {separation_nm: 8, turn_angle_deg: {from: 15, to: 70}}

  rnav_worked_examples:                        # 440-25, in its text
    model: parallel_routes
    method: *both
    radar: yes
    opposite_direction_tracks: [1, 2]
    separation_nm: [7, 8]
    spacing_nm: [5, 20]
    turn_angles_deg: [none, [30, 45]]
    table: {<<: *by_spacing, title: "440-25, worked examples"}

  # ---- FAA 440-26 and 450-54: an RNAV route beside a VOR route ----

  vor_radar:
    <<: &vor
      model: vor_routes
      method: *both
      vor_error: [auto, normal]                # 'sound' with the law of the text, or of the tables
    radar: yes
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1]
    separation_nm: [4, 8, 10, 12, 14, 20, 30, 40]
    changeover_nm: {from: 10, to: 80, step: 10}
    solve: separation_nm
    table:
      <<: &by_changeover {quantity: risk, across: changeover_nm}
      title: 440-26, Tables 2.1.2 to 2.1.4
      select: {vor_error: auto, separation_nm: {from: 8, to: 14}}

  vor_radar_turns:
    <<: *vor
    radar: yes
    rnav_side: [inside, outside]
    same_direction_tracks: [0, 1]
    opposite_direction_tracks: [0, 1]
    separation_nm: [8, 10, 12, 14]
    changeover_nm: {from: 10, to: 80, step: 10}
    turn_angle_deg: [20, 30, 45, 60, 70]
    turns_per_hour: *turn_counts
    table: {<<: *by_turns, title: "440-26, Appendices C and D", select: {vor_error: auto}}

  vor_no_radar:
    <<: *vor
    navigation: [rnav2, gps]
    layout: [splayed, straight]
    same_direction_tracks: 1
    spacing_nm: 20
    separation_nm: [4, {from: 8, to: 20, step: 2}, 30, 40, 60]
    changeover_nm: {from: 10, to: 130, step: 10}
    solve: separation_nm
    table:
      <<: *by_changeover
      title: 450-54, Tables 1 to 4
      select: {vor_error: auto, separation_nm: {from: 8, to: 20}}

  # ---- One route and a boundary ----

  special_use_airspace:
    model: special_use_airspace
    method: *both
    containment_percent: [90, 95]
    separation_nm: {from: 3, to: 10, step: 1}
    turn_angle_deg: [0, 15, 20, 30, 45, 60, 70]
    turns_per_hour: *turn_counts
    solve: separation_nm
    table:
      <<: *by_turns
      title: 440-26, Tables 2.1.5 and 2.1.8
      select: {separation_nm: [3, 4, 5]}

  tail_areas:
    model: route_containment
    method: *both
    radar: [yes, no]
    rnp: [1, 2]
    distance_nm: {from: 1, to: 6, step: 1}
    table:
      title: 450-51, Tables 2, 4, 12 and 18
      quantity: tail_both_sides
      across: distance_nm
      select: {method: sound}                  # the tails are the same under either method

  impromptu_routes:
    model: route_containment
    method: *both
    navigation: [rnav2, gps]
    route_width_nm: {from: 2, to: 16, step: 2}
    speed_kt: [200, 300, 400, 500]
    solve: route_width_nm
    table:
      title: 450-54, Tables 5 and 6
      quantity: risk
      across: [method, speed_kt]
      select: {route_width_nm: {from: 6, to: 16}}

# The short tables that open the report. The first one also ends the run's output.
tables:
  same_track:
    sweep: mach_same_track
    title: Reporting interval on the same track, with Mach assigned or not
    across: offset_nm
    select: {separation_nm: [15, 20, 30], rnp_nm: 2}

  mach_assigned:
    sweep: same_track
    title: Reporting interval with Mach assigned, by intervention model
    select: {rnp_nm: [2, 4], speed_scale_kt: 2.5, speed_limit_kt: 50, offset_nm: 0}

  mach_not_assigned:
    sweep: same_track
    title: Reporting interval with no Mach assigned, by intervention model
    select: {rnp_nm: [2, 4], speed_scale_kt: 5.5, speed_limit_kt: 75, offset_nm: 0}

  crossing:
    sweep: mach_crossing
    title: Reporting interval on crossing tracks, the worst of each band of angles
    across: [tau_model, angle_deg]
    bands: *bands

  intersection:
    sweep: intersections
    title: Reporting interval on crossing tracks, by the place of the intersection
    across: intersection

  five_minutes:
    sweep: mach_time_based
    title: Reporting interval for the 5 minute minimum (PANS-ATM allows 14 minutes)
    across: [tau_model, rnp_nm]

  rnav_separation:
    sweep: rnav_straight
    title: Minimum separation from one opposite-direction RNAV route, without radar
    across: [method, spacing_nm]
    select: {same_direction_tracks: 0, opposite_direction_tracks: 1}

  rnav_turn_separation:
    sweep: rnav_turns
    title: Minimum separation from one opposite-direction RNAV route, under radar and with turns
    across: [method, turns_per_hour]
    select:
      same_direction_tracks: 0
      opposite_direction_tracks: 1
      turn_angle_deg: {from: 15, to: 70}
      turns_per_hour: [0, 1, 3, 5]
      overtake_speed_kt: 100

  vor_radar_separation:
    sweep: vor_radar
    title: Minimum separation from one opposite-direction VOR route, under radar
    across: changeover_nm
    select: {same_direction_tracks: 0, opposite_direction_tracks: 1}

  vor_separation:
    sweep: vor_no_radar
    title: Minimum separation from one same-direction VOR route, without radar
    across: changeover_nm
    select: {vor_error: auto, changeover_nm: [10, 30, 50, 70, 90, 110, 130]}

  airspace_distance:
    sweep: special_use_airspace
    title: Minimum distance from special use airspace
    across: [method, turns_per_hour]
    select: {containment_percent: 95, turn_angle_deg: {from: 15, to: 70}, turns_per_hour: [0, 1, 3, 5]}

  route_width:
    sweep: impromptu_routes
    title: Minimum width of an impromptu route
    across: [method, speed_kt]

figures:
  interval_mach_assigned: &interval_by_offset  # as Figure 3.1 of the circular
    sweep: same_track
    title: Reporting interval by offset, with Mach assigned
    x: separation_nm
    lines: offset_nm
    select: {rnp_nm: 2, speed_scale_kt: 2.5, speed_limit_kt: 50, tau_model: mod2}

  interval_mach_not_assigned:                  # as Figure 3.2
    <<: *interval_by_offset
    title: Reporting interval by offset, with no Mach assigned
    select: {rnp_nm: 2, speed_scale_kt: 5.5, speed_limit_kt: 75, tau_model: mod2}

  risk_by_interval:
    sweep: same_track
    title: Risk against reporting interval, with no Mach assigned
    x: interval_min
    lines: separation_nm
    select: {rnp_nm: 2, speed_scale_kt: 5.5, speed_limit_kt: 75, offset_nm: 0, tau_model: mod2}

  risk_by_onp:
    sweep: sensitivity
    title: Risk against observed navigation performance
    x: onp
    lines: offset_nm
    select: {angle_deg: 0, interval_min: 10}

  risk_by_angle:
    sweep: sensitivity
    title: Risk against the angle between the tracks
    x: angle_deg
    lines: interval_min
    select: {onp: 2, offset_nm: 0}

  rnav_risk_by_separation:
    sweep: rnav_straight
    title: Risk against separation from an opposite-direction RNP 2 route, without radar
    x: separation_nm
    lines: [method, spacing_nm]
    select:
      own_rnp: 2
      other_rnp: 2
      same_direction_tracks: 0
      opposite_direction_tracks: 1
      spacing_nm: [5, 20]

  vor_risk_by_separation:
    sweep: vor_radar
    title: Risk against separation from an opposite-direction VOR route, under radar
    x: separation_nm
    lines: method
    select:
      vor_error: auto
      same_direction_tracks: 0
      opposite_direction_tracks: 1
      separation_nm: {from: 4, to: 20}
      changeover_nm: 50
