site_name: srfunc
site_description: Short-range exchange-correlation functionals and kernels for range-separated DFT
strict: true
use_directory_urls: false  # so that the site opens from a folder too
hooks: [docs/site/hooks.py]
exclude_docs: "site/*.py\n__pycache__/"
extra_css: [site/style.css]
extra_javascript: [site/filter.js]
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md, srfunc, plugins]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # nothing is fetched from elsewhere
  icon: {logo: material/function-variant}
  features: [navigation.tabs, navigation.footer, content.code.copy, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: indigo}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: indigo}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: null
            heading_level: 3
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            filters: ["!^_"]

markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - Tutorials:
      - Hybrids and tuning: hybrids.md
      - Comparing functionals: comparing.md
      - Ranking functionals: ranking.md
      - Adding a functional: plugins.md
      - Fitting a functional: fitting.md
      - A new interaction: new-interaction.md
  - Hosts:
      - Compiled programs: hosts/programs.md
      - PySCF:
          - Overview: hosts/pyscf/index.md
          - The mean field: hosts/pyscf/mean-field.md
          - MP2, CCSD and RPA: hosts/pyscf/many-body.md
          - CI and CASSCF: hosts/pyscf/ci.md
          - The basis-set correction: hosts/pyscf/basis-correction.md
      - C and Fortran: hosts/c-and-fortran.md
      - pylibxc: hosts/pylibxc.md
      - GPAW: hosts/gpaw.md
      - eminus: hosts/eminus.md
  - Functionals:
      - Search the catalogue: search-catalogue.md
      - Hybrids and their pieces: catalogue.md
      - The founding functionals: functionals.md
      - Libxc's functionals: libxc.md
  - Physics:
      - Atoms: atoms.md
      - Density files: density-files.md
      - Accurate references: reference.md
      - Kernels: kernels.md
      - The electron gas: electron-gas.md
      - Momentum distribution: momentum-distribution.md
      - Gallery: gallery/index.md
  - Reference:
      - The Python interface: api.md
      - Commands: commands.md
      - Modules:
          - srfunc: modules/srfunc.md
          - uniform, maths: modules/formulas.md
          - hosts, export: modules/hosts.md
          - atoms, comparison, reference: modules/atoms.md
          - kernel, gas, reproduce: modules/gas.md
      - Performance: performance.md
      - Changes: changelog.md
      - Architecture: architecture.md
      - Contributing: contributing.md
