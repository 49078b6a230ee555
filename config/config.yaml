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

  crossing: &crossing                          # section 3.18
    <<: *circular
    tau_model: [mod0, mod2]
    angle_deg: [1, 2, 3, 5, 10, 20, 30, 45, 60, 75, 90]

  # A coarse speed grid comes closest to the print. These two are for the comparison only.
  same_track_binned:
    <<: *same_track
    speed_bin_kt: 5

  crossing_binned:
    <<: *crossing
    angle_deg: [1, 5, 90]                      # the only angles behind the printed columns
    speed_bin_kt: 5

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

  time_based:
    model: time_based
    separation_min: 5
    speed_law: [laplace, eq17]
    <<: *pans_atm

  # ---- FAA 450-51 and 440-25: RNAV routes side by side ----
  # 'as_published' reproduces the print; 'sound' is the method for a safety case.

  rnav_straight: &rnav_straight                # 450-51: no radar, neighbours alike
    model: parallel_routes
    method: &both [sound, as_published]
    own_rnp: [1, 2]
    other_rnp: [1, 2]
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1, 2]
    separation_nm: [4, 6, 8, 10]
    spacing_nm: [5, 10, 20]
    solve: separation_nm

  rnav_unlike:                                 # 450-51: two neighbours that differ
    model: parallel_routes
    method: *both
    own_rnp: [1, 2]
    other_rnp: [1, 2]
    second_rnp: [1, 2]
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1, 2]
    separation_nm: [4, 6, 8, 10]
    second_separation_nm: [same, 6, 8, 10]
    spacing_nm: [5, 10, 20]

  rnav_turns:                                  # 440-25: radar, nested turns
    model: parallel_routes
    method: *both
    radar: yes
    same_direction_tracks: [0, 1, 2]
    opposite_direction_tracks: [0, 1, 2]
    separation_nm: {from: 6, to: 11, step: 1}
    turn_angle_deg: [15, 20, 30, 45, 60, 70, 90]
    turns_per_hour: &turn_counts {from: 0, to: 5, step: 1}
    overtake_speed_kt: [100, 150]
    solve: separation_nm

  rnav_worked_examples:                        # 440-25, in its text
    model: parallel_routes
    method: *both
    radar: yes
    opposite_direction_tracks: [1, 2]
    separation_nm: [7, 8]
    spacing_nm: [5, 20]
    turn_angles_deg: [none, [30, 45]]

  # ---- FAA 440-26 and 450-54: an RNAV route beside a VOR route ----

  vor_radar:                                   # 440-26, Tables 2.1.1 to 2.1.4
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

  vor_radar_turns:                             # 440-26, Appendices C and D
    <<: *vor
    radar: yes
    rnav_side: [inside, outside]
    same_direction_tracks: [0, 1]
    opposite_direction_tracks: [0, 1]
    separation_nm: [8, 10, 12, 14]
    changeover_nm: {from: 10, to: 80, step: 10}
    turn_angle_deg: [20, 30, 45, 60, 70]
    turns_per_hour: *turn_counts

  vor_no_radar:                                # 450-54, Tables 1 to 4 and 7 to 10
    <<: *vor
    navigation: [rnav2, gps]
    layout: [splayed, straight]
    same_direction_tracks: 1
    spacing_nm: 20
    separation_nm: [4, {from: 8, to: 20, step: 2}, 30, 40]
    changeover_nm: {from: 10, to: 130, step: 10}
    solve: separation_nm

  # ---- One route and a boundary ----

  special_use_airspace:                        # 440-26, Tables 2.1.5 to 2.1.8
    model: special_use_airspace
    method: *both
    containment_percent: [90, 95]
    separation_nm: {from: 3, to: 8, step: 1}
    turn_angle_deg: [0, 15, 20, 30, 45, 60, 70]
    turns_per_hour: *turn_counts
    solve: separation_nm

  tail_areas:                                  # 450-51, Tables 1 to 4, 12 and 18
    model: route_containment
    method: *both
    radar: [yes, no]
    rnp: [1, 2]
    distance_nm: {from: 1, to: 6, step: 1}

  impromptu_routes:                            # 450-54, Tables 5 and 6
    model: route_containment
    method: *both
    navigation: [rnav2, gps]
    route_width_nm: {from: 2, to: 16, step: 2}
    speed_kt: [200, 300, 400, 500]
    solve: route_width_nm
