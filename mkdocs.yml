site_name: Lotwise
site_dir: build/site
strict: true
theme:
  name: mkdocs
  highlightjs: false # It would load from another host.
  color_mode: auto
extra_css: [site.css]
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Home: index.md
  - Tutorials: [organisers.md, tender-tutorial.md, land-tutorial.md, bidders.md, simulation.md]
  - How to: [live-auctions.md, hosted-tenders.md, scenarios.md, limits.md, catalogue.md, amendments.md, team.md, letters.md, audit.md, solvers.md, deployment.md]
  - Reference: [reference.md, files.md, ascending.md, tenders.md, tender-files.md, problems.md, server.md, mail.md, api.md, record.md, tender-record.md, ascending-record.md]
  - Explanation: [mechanisms.md, architecture.md, benchmarks.md]
