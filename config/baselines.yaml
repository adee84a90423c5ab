# yaml-language-server: $schema=schema.json
# The algorithms at equal budgets of value queries: make baselines
# Each experiment's figures/<name>_cost has the best value so far against the queries spent.
#
# The algorithms that can go on searching get about four times the queries that greedy makes.
# Continuous greedy has no answer until its end, so it also runs on about as many as greedy.
# `exact` and `branch_and_bound` are left out, as they prove an optimum and take no such budget.

name: baselines
run:
  - baselines_graphic
  - baselines_partition
  - baselines_video
  - baselines_donor
  - baselines_acceptor
  - baselines_coverage
  - baselines_influence
  - baselines_hard

variants:
  continuous_short: {algorithm: continuous_greedy}

experiments:
  baselines_graphic:
    problem: regression
    matroid: graphic
    seeds: 1
    instances: [instance_seed]
    sweep: {instance_seed: [0, 1, 2, 3, 4]}
    algorithms: &all
      - greedy
      - lazy_greedy
      - threshold_greedy
      - stochastic_greedy
      - quick_swap
      - random
      - rrg
      - repeated_rrg
      - local_search
      - distorted_local_search
      - continuous_greedy
      - continuous_short
      - pareto
    options:
      local_search: {max_queries: 48000, rounds: 100000}
      repeated_rrg: {max_queries: 48000}
      distorted_local_search: {max_queries: 48000}
      continuous_greedy: {max_queries: 48000}
      pareto: {max_queries: 48000}
      continuous_short: {max_queries: 12000}

  baselines_partition:
    problem: regression
    matroid: partition
    seeds: 1
    instances: [instance_seed]
    sweep: {instance_seed: [0, 1, 2, 3, 4]}
    algorithms: *all
    options:
      local_search: {max_queries: 32000, rounds: 100000}
      repeated_rrg: {max_queries: 32000}
      distorted_local_search: {max_queries: 32000}
      continuous_greedy: {max_queries: 32000}
      pareto: {max_queries: 32000}
      continuous_short: {max_queries: 8000}

  baselines_video:
    problem: video # one film, so it has several seeds
    duration: 450
    segment: 25
    seeds: 5
    algorithms: *all
    options:
      local_search: {max_queries: 17200, rounds: 100000}
      repeated_rrg: {max_queries: 17200}
      distorted_local_search: {max_queries: 17200}
      continuous_greedy: {max_queries: 17200}
      pareto: {max_queries: 17200}
      continuous_short: {max_queries: 4300}

  baselines_donor:
    problem: splice # five disjoint tenths of the training rows
    site: donor
    keep_every: 10
    seeds: 1
    instances: [offset]
    sweep: {offset: [0, 1, 2, 3, 4]}
    algorithms: *all
    options:
      local_search: {max_queries: 448, rounds: 100000}
      repeated_rrg: {max_queries: 448}
      distorted_local_search: {max_queries: 448}
      continuous_greedy: {max_queries: 448}
      pareto: {max_queries: 448}
      continuous_short: {max_queries: 112}

  baselines_acceptor:
    problem: splice
    site: acceptor
    keep_every: 10
    seeds: 1
    instances: [offset]
    sweep: {offset: [0, 1, 2, 3, 4]}
    algorithms: *all
    options:
      local_search: {max_queries: 3696, rounds: 100000}
      repeated_rrg: {max_queries: 3696}
      distorted_local_search: {max_queries: 3696}
      continuous_greedy: {max_queries: 3696}
      pareto: {max_queries: 3696}
      continuous_short: {max_queries: 924}

  baselines_coverage:
    problem: graph
    capacities: 1
    seeds: 5
    algorithms: *all
    options:
      local_search: {max_queries: 64000, rounds: 100000}
      repeated_rrg: {max_queries: 64000}
      distorted_local_search: {max_queries: 64000}
      continuous_greedy: {max_queries: 64000}
      pareto: {max_queries: 64000}
      continuous_short: {max_queries: 16000}

  baselines_influence:
    problem: graph # five samples of cascades
    objective: influence
    capacities: 1
    select: 20
    seeds: 1
    instances: [instance_seed]
    sweep: {instance_seed: [0, 1, 2, 3, 4]}
    algorithms: *all
    options:
      local_search: {max_queries: 52000, rounds: 100000}
      repeated_rrg: {max_queries: 52000}
      distorted_local_search: {max_queries: 52000}
      continuous_greedy: {max_queries: 52000}
      pareto: {max_queries: 52000}
      continuous_short: {max_queries: 13000}

  baselines_hard:
    problem: hard
    c: 1
    m: 8
    seeds: 5
    algorithms: *all
    options:
      local_search: {max_queries: 10800, rounds: 100000}
      repeated_rrg: {max_queries: 10800}
      distorted_local_search: {max_queries: 10800}
      continuous_greedy: {max_queries: 10800}
      pareto: {max_queries: 10800}
      continuous_short: {max_queries: 2700}
