- id: composenv
  name: composenv
  description: Stops a commit that breaks a Docker Compose project. It needs no settings.
  entry: composenv check --staged
  language: node
  # It asks git what has changed, since pre-commit passes on no deleted file.
  pass_filenames: false
  always_run: true
  # Warnings fail nothing, so pre-commit would hide them.
  verbose: true
- id: composenv-check
  name: composenv check
  description: Finds missing variables and other faults in Docker Compose projects.
  entry: composenv check --changed
  language: node
  # A project may read a file of any name, a link or a submodule, and a commit may only delete one.
  types: []
  always_run: true
  require_serial: true
