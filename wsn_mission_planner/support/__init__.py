"""What depends on how the package is installed: extras, bundled files and lazy imports."""
