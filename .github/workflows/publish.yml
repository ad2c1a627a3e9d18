# Publishes the add-in and the playground to this repository's GitHub Pages. Every address comes from GitHub, so a fork
# needs no editing. Under Settings > Pages, the source must first be set to GitHub Actions.
name: Publish

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - id: pages
        uses: actions/configure-pages@v5
      - run: npm run build
        env:
          SIGMATILDE_URL: ${{ steps.pages.outputs.base_url }}
          SIGMATILDE_SUPPORT: ${{ vars.SIGMATILDE_SUPPORT || format('{0}/{1}', github.server_url, github.repository) }}
          SIGMATILDE_PREFIX: ${{ vars.SIGMATILDE_PREFIX }}
          SIGMATILDE_REVISION: ${{ vars.SIGMATILDE_REVISION || '0' }}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: dist

  # Only this job may publish, and it runs none of the project's dependencies.
  deploy:
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
