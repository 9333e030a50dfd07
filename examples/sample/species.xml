<?xml version="1.0" encoding="UTF-8"?>
<flora>
  <species id="agathis-australis">
    <name xml:lang="la">Agathis australis</name>
    <name xml:lang="en">kauri</name>
    <family>Araucariaceae</family>
  </species>
  <species id="cryptomeria-japonica">
    <name xml:lang="la">Cryptomeria japonica</name>
    <name xml:lang="en">Japanese cedar</name>
    <family>Cupressaceae</family>
  </species>
  <species id="eucalyptus-regnans">
    <name xml:lang="la">Eucalyptus regnans</name>
    <name xml:lang="en">mountain ash</name>
    <family>Myrtaceae</family>
  </species>
  <species id="ficus-benghalensis">
    <name xml:lang="la">Ficus benghalensis</name>
    <name xml:lang="en">banyan</name>
    <family>Moraceae</family>
  </species>
  <species id="picea-abies">
    <name xml:lang="la">Picea abies</name>
    <name xml:lang="en">Norway spruce</name>
    <family>Pinaceae</family>
  </species>
  <species id="pinus-longaeva">
    <name xml:lang="la">Pinus longaeva</name>
    <name xml:lang="en">Great Basin bristlecone pine</name>
    <family>Pinaceae</family>
  </species>
  <species id="populus-tremuloides">
    <name xml:lang="la">Populus tremuloides</name>
    <name xml:lang="en">quaking aspen</name>
    <family>Salicaceae</family>
  </species>
  <species id="sequoia-sempervirens">
    <name xml:lang="la">Sequoia sempervirens</name>
    <name xml:lang="en">coast redwood</name>
    <family>Cupressaceae</family>
  </species>
  <species id="sequoiadendron-giganteum">
    <name xml:lang="la">Sequoiadendron giganteum</name>
    <name xml:lang="en">giant sequoia</name>
    <family>Cupressaceae</family>
  </species>
  <species id="shorea-faguetiana">
    <name xml:lang="la">Shorea faguetiana</name>
    <name xml:lang="en">yellow meranti</name>
    <family>Dipterocarpaceae</family>
  </species>
  <species id="taxodium-mucronatum">
    <name xml:lang="la">Taxodium mucronatum</name>
    <name xml:lang="en">Montezuma cypress</name>
    <family>Cupressaceae</family>
  </species>
  <species id="taxus-baccata">
    <name xml:lang="la">Taxus baccata</name>
    <name xml:lang="en">European yew</name>
    <family>Taxaceae</family>
  </species>
</flora>
