# A route between two unlike neighbours, with an error law of your own and three unlike turns in
# the hour. The law's figures are made up: put your own in their place.
title: Route spacing with a fitted error law, unlike neighbours and unlike turns

sweeps:
  routes:
    model: parallel_routes
    own_rnp:
      - 2
      - {name: fitted, sigma_nm: 0.3, tail_weight: 0.02, tail_scale_nm: 0.35}
    opposite_direction_tracks: 1   # the first neighbour, whose distance is solved for
    other_rnp: 1
    same_direction_tracks: 1       # the second neighbour, which stays where it is
    second_rnp: 2
    second_separation_nm: 10
    spacing_nm: [5, 20]
    turn_angles_deg: [none, [20, 30, 45]]
    separation_nm: {from: 4, to: 12, step: 0.5}
    solve: separation_nm
    table: {across: spacing_nm}
