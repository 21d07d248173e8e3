install_data(
  'alertmanager.yml',
  'prometheus.yml',
  'zonewarden.rules.yml',
  'zonewarden.tmpl',
  install_dir: get_option('datadir') / 'zonewarden/prometheus',
)
