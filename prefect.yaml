# Deployments for a process work pool; docs/nightly.md has the steps. `fleetplan serve` needs none of this.
name: fleetplan
pull: []  # the code is the installed package

definitions:
  common: &common
    entrypoint: fleetplan.flows.plan.plan
    work_pool:
      name: fleetplan
  scenario: &scenario
    scenario: "{{ $FLEETPLAN_SCENARIO }}"

deployments:
  - <<: *common
    name: nightly
    description: Plan the scenario into a new dated folder.
    parameters: *scenario
    concurrency_limit: 1
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
  - <<: *common
    name: ingest
    description: Recompute ingest, with earlier stages from the cache.
    parameters: {<<: *scenario, until: ingest, refresh: [ingest]}
  - <<: *common
    name: itineraries
    description: Recompute itineraries, with earlier stages from the cache.
    parameters: {<<: *scenario, until: itineraries, refresh: [itineraries]}
  - <<: *common
    name: unconstrain
    description: Recompute unconstrain, with earlier stages from the cache.
    parameters: {<<: *scenario, until: unconstrain, refresh: [unconstrain]}
  - <<: *common
    name: network
    description: Recompute network, with earlier stages from the cache.
    parameters: {<<: *scenario, until: network, refresh: [network]}
  - <<: *common
    name: hubs
    description: Recompute hubs, with earlier stages from the cache.
    parameters: {<<: *scenario, until: hubs, refresh: [hubs]}
  - <<: *common
    name: solve
    description: Recompute solve, with earlier stages from the cache.
    parameters: {<<: *scenario, until: solve, refresh: [solve]}
  - <<: *common
    name: odfam
    description: Recompute odfam, with earlier stages from the cache.
    parameters: {<<: *scenario, until: odfam, refresh: [odfam]}
  - <<: *common
    name: routing
    description: Recompute routing, with earlier stages from the cache.
    parameters: {<<: *scenario, until: routing, refresh: [routing]}
  - <<: *common
    name: simulate
    description: Recompute simulate, with earlier stages from the cache.
    parameters: {<<: *scenario, until: simulate, refresh: [simulate]}
  - <<: *common
    name: report
    description: Recompute report, with earlier stages from the cache.
    parameters: {<<: *scenario, until: report, refresh: [report]}
